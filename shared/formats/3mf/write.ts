import { toHex } from '../../core/color-maps';
import type { Warn } from '../../core/errors';
import { UNIT_WORDS } from '../../core/units';
import { listFirst } from '../../core/words';
import type { Mesh } from '../../mesh/mesh';
import { countBoundaryLoops } from '../../mesh/topology';
import type { Export, OutputFile } from '../format';
import { indexedParts } from '../indexed';
import { writeZip } from '../packed/zip';
import { quoted } from '../text/errors';
import { escapeMarkup } from '../text/names';
import { TextWriter } from '../text/writer';

const PROLOGUE = '<?xml version="1.0" encoding="UTF-8"?>';
const MODEL_PATH = '3D/3dmodel.model';

const CONTENT_TYPES = `${PROLOGUE}
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>`;

const RELATIONSHIPS = `${PROLOGUE}
<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="model" Target="/${MODEL_PATH}" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>`;

/** An object for each part, with its name and colour. Positions keep every digit. */
export function write3mf(name: string, content: Export, warn: Warn): OutputFile[] {
  const parts = indexedParts(content, warn);
  const open = parts.filter(({ mesh }) => countBoundaryLoops(mesh) > 0).map((part) => quoted(part.name));
  if (open.length > 0)
    warn(
      `A slicer expects closed shapes, and there are openings in ${listFirst(open.slice(0, 3), open.length)}.`,
    );

  const out = new TextWriter().line(PROLOGUE);
  out.line(
    `<model unit="${UNIT_WORDS[content.units]}" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">`,
  );
  out.line('<metadata name="Application">Knotwork</metadata>').line('<resources>');
  parts.forEach(({ name: label, color, mesh }, i) => {
    const [title, material] = [escapeMarkup(label), parts.length + i + 1];
    if (color)
      out.line(
        `<basematerials id="${material}"><base name="${title}" displaycolor="${toHex(color)}"/></basematerials>`,
      );
    out.line(
      `<object id="${i + 1}" name="${title}" type="model"${color ? ` pid="${material}" pindex="0"` : ''}>`,
    );
    writeMesh(out, mesh);
    out.line('</object>');
  });
  out.line('</resources>').line('<build>');
  parts.forEach((_, i) => out.line(`<item objectid="${i + 1}"/>`));
  out.line('</build>').line('</model>');

  const chunks = writeZip({
    '[Content_Types].xml': [new TextEncoder().encode(CONTENT_TYPES)],
    '_rels/.rels': [new TextEncoder().encode(RELATIONSHIPS)],
    [MODEL_PATH]: out.finish(),
  });
  return [{ name, chunks }];
}

function writeMesh(out: TextWriter, { positions: p, triangles: t }: Mesh): void {
  out.line('<mesh>').line('<vertices>');
  for (let at = 0; at < p.length; at += 3)
    out
      .text('<vertex x="')
      .number(p[at])
      .text('" y="')
      .number(p[at + 1])
      .text('" z="')
      .number(p[at + 2])
      .line('"/>');
  out.line('</vertices>').line('<triangles>');
  for (let at = 0; at < t.length; at += 3)
    out
      .text('<triangle v1="')
      .index(t[at])
      .text('" v2="')
      .index(t[at + 1])
      .text('" v3="')
      .index(t[at + 2])
      .line('"/>');
  out.line('</triangles>').line('</mesh>');
}
