import type { VNode } from 'preact';
import { formatNumber } from '../../shared/core/words';
import type { ComparisonObject, DocumentObject } from '../../shared/document/document';
import { objectsOfKind } from '../../shared/document/edit';
import { DEFAULT_FIT_OPTIONS, lengthOf } from '../../shared/fit/options';
import { CommandButton } from '../app/frame/CommandButton';
import { doc } from '../app/store';
import { DeviationFigures } from '../inspect/DeviationFigures';
import { RangeField } from '../inspect/RangeField';
import { ButtonRow } from '../ui/buttons';
import { Field, NumberInput, Select, unlessPositive } from '../ui/fields';
import { Note, Section } from '../ui/panels';
import { scalesOf } from '../ui/quantity';
import { canBeReference, changeComparison, outcomeOf, referenceOf, scaleLimitOf, scanSize } from './state';

const optionOf = ({ id, name }: DocumentObject): { value: number; label: string } => ({
  value: id,
  label: name,
});

export function ComparisonPanel({ comparison }: { comparison: ComparisonObject }): VNode {
  const { scan, reference, tolerance, within } = comparison;
  const { units, objects } = doc.value;
  const size = scanSize(comparison);
  const change = (label: string, changes: Partial<ComparisonObject>): void =>
    changeComparison(label, comparison, changes);
  // To choose the reference as the scan swaps the two.
  const chooseScan = (id: number): void =>
    change('Change the scan', id === reference ? { scan: id, reference: scan } : { scan: id });
  const references = objects.filter((object) => canBeReference(object) && object.id !== scan);
  const usual = DEFAULT_FIT_OPTIONS;
  return (
    <Section title="Comparison">
      <Field label="Scan" hint="Its points are measured and coloured.">
        <Select value={scan} options={objectsOfKind(doc.value, 'scan').map(optionOf)} onChange={chooseScan} />
      </Field>
      <Field label="Reference" hint="Orange is in front of it, and blue behind.">
        <Select
          value={reference}
          options={references.map(optionOf)}
          onChange={(id) => change('Change the reference', { reference: id })}
        />
      </Field>
      <Field
        label="Tolerance"
        hint="The deviation allowed."
        onReset={!tolerance.percent && (() => change('Reset tolerance', { tolerance: usual.tolerance }))}
      >
        <NumberInput
          value={tolerance.percent ? Number(lengthOf(tolerance, size).toPrecision(3)) : tolerance.value}
          unit={units}
          scales={{ ...scalesOf(units), '%': size / 100 }}
          step={10 ** Math.floor(Math.log10(lengthOf(tolerance, size)) - 0.01)}
          refuse={unlessPositive}
          onChange={(value) => change('Change tolerance', { tolerance: { value, percent: false } })}
        />
      </Field>
      <Field
        label="Holds for"
        hint="The share of points that must meet it."
        onReset={within !== usual.within && (() => change('Reset share', { within: usual.within }))}
      >
        <NumberInput
          value={within}
          unit="%"
          min={1}
          max={100}
          onChange={(value) => change('Change share', { within: value })}
        />
      </Field>
      <RangeField units={units} />
      <ButtonRow>
        <CommandButton command="compare.register" label="Register" look="outlined" />
        <CommandButton command="compare.report" label="Save report…" look="outlined" />
      </ButtonRow>
      <p class="hint">Register moves the scan onto {referenceOf(comparison).name}, from any position.</p>
      {outcomeOf(comparison).result?.warnings.map((warning) => (
        <Note tone="warning">{warning}</Note>
      ))}
    </Section>
  );
}

/** The strip under the viewport. */
export function ComparisonResults({ comparison }: { comparison: ComparisonObject }): VNode {
  const { result, fault, current } = outcomeOf(comparison);
  return (
    <section class="results" aria-label="Result">
      {result && (
        <DeviationFigures
          deviation={result.deviation}
          bulge={result.bulge.max}
          limit={scaleLimitOf(result)}
          size={scanSize(comparison)}
          stale={!current}
        />
      )}
      <div class="results-notes" tabIndex={0} role="group" aria-label="Verdict">
        {current && result ? (
          <Note tone={result.toleranceMet ? 'success' : 'warning'}>
            <strong>{`Tolerance of ${formatNumber(result.tolerance)} ${doc.value.units} ${result.toleranceMet ? 'met' : 'not met'}`}</strong>
            <p>Against {referenceOf(comparison).name}</p>
          </Note>
        ) : (
          <Note tone={current ? 'error' : 'info'}>{current ? fault : 'Comparing…'}</Note>
        )}
      </div>
    </section>
  );
}
