// What there is to know of a scan, and its unit.
import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { diagonalOf } from '../../shared/core/bounds';
import { MILLIMETRES, UNITS, type Units } from '../../shared/core/units';
import { subtract } from '../../shared/core/vector';
import { formatCount, formatNumber, formatTotal } from '../../shared/core/words';
import type { ScanObject } from '../../shared/document/document';
import { triangleCount, vertexCount } from '../../shared/mesh/mesh';
import { likelierUnits, type ScanSize } from '../../shared/mesh/size';
import { CommandButton } from '../app/frame/CommandButton';
import { runJob } from '../app/jobs';
import { doc, loads } from '../app/store';
import { follower } from '../inspect/derived';
import { Button, ButtonRow } from '../ui/buttons';
import { Dialog, showDialog } from '../ui/dialog';
import { Field, Select } from '../ui/fields';
import { Note, Readout, Section } from '../ui/panels';
import { cachedBounds } from '../viewport/extent';
import { adoptUnit, changeUnits } from './moving';
import { describeSides } from './panels';

const UNIT_NAMES: Record<Units, string> = { mm: 'Millimetres', cm: 'Centimetres', m: 'Metres', in: 'Inches' };

const sizes = follower<ScanSize>('size');

const total = (value: number): string => formatTotal(value, 5);

export function ScanPanel({ scan }: { scan: ScanObject }): VNode {
  const { id, mesh, original } = scan;
  const { units } = doc.value;
  const { min, max } = cachedBounds(mesh.positions);
  const rows: [string, string][] = [['Size', describeSides(subtract(max, min), units)]];
  let isOpen = false;
  if (triangleCount(mesh) === 0) rows.push(['Points', formatCount(vertexCount(mesh))]);
  else {
    const answer = sizes.follow(id, [mesh], (options) => runJob('scanSize', mesh, options));
    const size = answer?.current ? answer.value : undefined;
    isOpen = Boolean(size?.openings);
    rows.push(
      ['Vertices', formatCount(vertexCount(mesh))],
      ['Triangles', formatCount(triangleCount(mesh))],
      ['Openings', size ? formatCount(size.openings) : '…'],
      ['Area', size ? `${total(size.area)} ${units}²` : '…'],
      ['Volume', size ? `${total(size.volume)} ${units}³` : '…'],
    );
  }
  return (
    <div role="region" aria-label="Scan">
      <Section title="Scan">
        <Readout rows={rows} />
        {isOpen && <p class="hint">The volume is with a lid on each opening.</p>}
        {original && (
          <ButtonRow>
            <CommandButton command="scan.restore" label="Restore the whole scan" look="outlined" />
          </ButtonRow>
        )}
      </Section>
    </div>
  );
}

/** The scans whose size the user has said is right. */
const vouchedFor = signal<readonly ScanObject['id'][]>([]);
loads.subscribe(() => (vouchedFor.value = []));

/** A scan that has been worked on was looked at, and a crop may well leave little of it. */
export function UnitOffer({ scan }: { scan: ScanObject }): VNode | null {
  const { units } = doc.value;
  const diagonal = diagonalOf(cachedBounds(scan.mesh.positions));
  const likelier = likelierUnits(diagonal, units);
  if (likelier.length === 0 || scan.original || scan.placement || vouchedFor.value.includes(scan.id))
    return null;
  return (
    <div class="unit-offer">
      <Note tone="info">
        This scan is {total(Number(diagonal.toPrecision(2)))} {units} across. If its file is in another unit,
        choose that one to convert it to {units}.
        <ButtonRow>
          {likelier.map((unit) => (
            <Button key={unit} onClick={() => adoptUnit([scan.id], unit)}>
              {UNIT_NAMES[unit]}
            </Button>
          ))}
          <Button onClick={() => (vouchedFor.value = [...vouchedFor.peek(), scan.id])}>It is right</Button>
        </ButtonRow>
      </Note>
    </div>
  );
}

function UnitsDialog({ close }: { close: () => void }): VNode {
  const { units } = doc.peek();
  const [from, setFrom] = useState(units);
  const [to, setTo] = useState<Units>(units === 'mm' ? 'in' : 'mm');
  const options = UNITS.map((value) => ({ value, label: UNIT_NAMES[value] }));
  const factor = formatNumber(MILLIMETRES[from] / MILLIMETRES[to], 6);
  const convert = (): void => {
    close();
    changeUnits(from, to);
  };
  return (
    <Dialog
      title="Convert units"
      onClose={close}
      actions={
        <>
          <Button onClick={() => close()}>Cancel</Button>
          <Button look="primary" disabled={from === units && to === units} onClick={convert}>
            Convert
          </Button>
        </>
      }
    >
      <Field label="From" hint="The unit that the numbers are in now, whatever their label says.">
        <Select value={from} options={options} onChange={setFrom} />
      </Field>
      <Field
        label="To"
        hint={from === to ? 'Only the label changes.' : `Every length is multiplied by ${factor}.`}
      >
        <Select value={to} options={options} onChange={setTo} />
      </Field>
    </Dialog>
  );
}

export const showUnitsDialog = (): Promise<void> => showDialog((close) => <UnitsDialog close={close} />);
