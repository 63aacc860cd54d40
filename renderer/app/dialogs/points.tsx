// The preview of a table, in which the user picks its columns or takes it as heights, and says what the points are.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { plural } from '../../../shared/core/words';
import type { PointList, TableKind } from '../../../shared/formats/format';
import type { PointPreview } from '../../../shared/formats/points';
import type { Ordering } from '../../../shared/interpolate/order';
import type { Reading } from '../../../shared/jobs/files';
import type { FileHandle } from '../../../shared/jobs/host';
import { Button } from '../../ui/buttons';
import { Dialog, showDialog } from '../../ui/dialog';
import { Field, Segmented, Select, Switch } from '../../ui/fields';
import { Note } from '../../ui/panels';
import { workspaceId, type Provenance, type WorkspaceId } from '../workspace';
import { useOutcome } from './outcome';

export interface PointUse {
  shownIn: WorkspaceId;
  label: string;
  add: (name: string, list: PointList, from: Provenance) => void;
}

interface Offer {
  file: FileHandle;
  preview: PointPreview;
  /** The first is that of a cloud. */
  uses: PointUse[];
}

interface Choice {
  use: PointUse;
  list: PointList;
  warnings: string[];
}

const AXES = ['x', 'y', 'z'];
const TABLES: { value: TableKind; label: string }[] = [
  { value: 'points', label: 'A point in each row' },
  { value: 'heights', label: 'A grid of heights' },
];
const NO_POINTS = new Float64Array();
const NO_COLUMN = -1;
/** A shorter list is more likely a curve than a scan. */
const FEWEST_IN_CLOUD = 200;

export function showPointsDialog(offer: Offer): Promise<Choice | undefined> {
  return showDialog<Choice>((close) => <PointsDialog {...offer} close={close} />);
}

function suggestedUse(uses: PointUse[], likeCloud: boolean): PointUse {
  const id = likeCloud && workspaceId.peek() !== 'model' ? 'fit' : 'model';
  return uses.find(({ shownIn }) => shownIn === id) ?? uses[0];
}

function PointsDialog({ file, preview, uses, close }: Offer & { close: (choice?: Choice) => void }): VNode {
  const [picked, setPicked] = useState(AXES.map((_, axis) => preview.columns[axis] ?? NO_COLUMN));
  const [table, setTable] = useState(preview.table);
  const [sorts, setSorts] = useState(true);
  const [label, setLabel] = useState<string>();
  const columns = picked.filter((column) => column !== NO_COLUMN).map((column) => String(column + 1));
  const isGrid = table === 'heights';
  const { output, error, pending } = useOutcome<Reading>(
    { name: 'read', input: isGrid ? { table } : { columns }, source: file },
    [picked, table],
  );
  const { opened } = output ?? {};
  const read = opened?.kind === 'points' ? opened : undefined;
  const count = (read?.points.length ?? 0) / 3;
  const use =
    uses.find((other) => other.label === label) ??
    suggestedUse(uses, isGrid || (columns.length === 3 && (!read || count >= FEWEST_IN_CLOUD)));
  const curvePoints = use === uses[0] || !read ? NO_POINTS : read.points;
  const order = useOutcome<Ordering>({ name: 'putInOrder', input: curvePoints }, [curvePoints]);
  const ordering = order.pending ? undefined : order.output;
  const sorted = sorts ? ordering : undefined;
  const warnings = [...(read?.warnings ?? []), ...(sorted?.warnings ?? [])];

  const names = preview.names.map((name, column) => name || `Column ${column + 1}`);
  const options = names.map((name, value) => ({ value, label: name }));
  /** Taking another axis's column swaps the two, where that leaves x and y with one each. */
  const pick = (axis: number, column: number): void =>
    setPicked(
      picked.map((old, other) =>
        other === axis ? column : old === column && picked[axis] !== NO_COLUMN ? picked[axis] : old,
      ),
    );

  return (
    <Dialog
      title={`Points in ${file.name}`}
      class="points"
      onClose={close}
      actions={
        <>
          <span class="summary" role="status">
            {pending
              ? 'Reading…'
              : read && plural(count, 'point') + (read.grid ? `, ${read.grid.join(' × ')}` : '')}
          </span>
          <Button onClick={() => close()}>Cancel</Button>
          <Button
            look="primary"
            waiting={pending || order.pending || !read}
            onClick={() => read && close({ use, list: sorted?.places ? sorted : read, warnings })}
          >
            Use these points
          </Button>
        </>
      }
    >
      <Table names={names} rows={preview.rows} picked={isGrid ? [] : picked} />
      {preview.names.length > 2 && (
        <Field label="Read as">
          <Segmented value={table} options={TABLES} onChange={setTable} />
        </Field>
      )}
      <div class="columns">
        {AXES.map((name, axis) => (
          <Field label={`Column of ${name}`} wide>
            <Select
              value={picked[axis]}
              disabled={isGrid}
              options={name === 'z' ? [...options, { value: NO_COLUMN, label: 'None: z is 0' }] : options}
              onChange={(column) => pick(axis, column)}
            />
          </Field>
        ))}
        <Field label="Use as" wide>
          <Select
            value={use.label}
            options={uses.map(({ label: value }) => ({ value, label: value }))}
            onChange={setLabel}
          />
        </Field>
      </div>
      {ordering?.places && (
        <Field label="Put in order">
          <Switch value={sorts} onChange={setSorts} />
        </Field>
      )}
      {error && <Note tone="error">{error}</Note>}
      {[...(isGrid ? [] : preview.doubts), ...warnings].map((sentence) => (
        <Note tone="warning">{sentence}</Note>
      ))}
    </Dialog>
  );
}

function Table({ names, rows, picked }: { names: string[]; rows: string[][]; picked: number[] }): VNode {
  const classOf = (column: number): string => (picked.includes(column) ? 'picked' : '');
  return (
    <div class="preview" role="region" aria-label="The first rows" tabIndex={0}>
      <table>
        <thead>
          <tr>
            {names.map((name, column) => (
              <th class={classOf(column)}>
                {picked.includes(column) && <b>{AXES[picked.indexOf(column)]}</b>}
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr>
              {row.map((text, column) => (
                <td class={classOf(column)}>{text}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
