// As much of Markdown as the manual is written in, as elements. Nothing in it is ever taken for HTML.
import type { ComponentChildren, VNode } from 'preact';

/** What a page's links and pictures become, given their targets as written. */
export interface Linking {
  link: (target: string, text: ComponentChildren) => VNode;
  picture: (target: string, description: string) => VNode;
}

/** A heading's name in a link, by GitHub's rule. */
export const anchorOf = (heading: string): string =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-');

/** A fenced block, or else lines up to an empty one. */
const BLOCK = /^ *```.*\n[^]*?^ *```|(?:^(?! *```).+\n?)+/gm;
const ITEM = /^(?:[-*]|\d+\.) /m;
const SPAN =
  /(?<ticks>`+)(?<code>.+?)\k<ticks>|(?<bang>!?)\[(?<label>(?:`[^`]*`|[^\]])*)\]\((?<target>[^)\s]+)\)|\*\*(?<strong>.+?)\*\*|(?<!\w)_(?<stressed>\S[^_]*)_(?!\w)|\\(?<escaped>[^\w\s])/g;

export const blocksOf = (markdown: string): string[] =>
  (markdown.replaceAll('\r', '').match(BLOCK) ?? []).map((block) => block.trim());

export function renderBlock(block: string, linking: Linking): VNode {
  const inline = (text: string): ComponentChildren => renderSpans(text.replace(/\s*\n\s*/g, ' '), linking);
  if (block.startsWith('```')) return <pre tabIndex={0}>{block.split('\n').slice(1, -1).join('\n')}</pre>;
  const [, marks, heading] = /^(#+) (.*)/.exec(block) ?? [];
  if (marks) {
    // The dialog's own title is of the second rank.
    const Heading = marks.length === 1 ? 'h3' : marks.length === 2 ? 'h4' : 'h5';
    return <Heading data-anchor={anchorOf(heading)}>{inline(heading)}</Heading>;
  }
  if (block.startsWith('|')) {
    const [head, , ...rows] = block.split('\n').map(cellsOf);
    return (
      <table>
        <thead>
          <tr>
            {head.map((cell) => (
              <th>{inline(cell)}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr>
              {row.map((cell) => (
                <td>{inline(cell)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    );
  }
  const [before, ...items] = block.split(ITEM);
  if (before !== '') return <p>{inline(block)}</p>;
  const listed = items.map((item) => <li>{inline(item)}</li>);
  return /^\d/.test(block) ? <ol start={parseInt(block)}>{listed}</ol> : <ul>{listed}</ul>;
}

const cellsOf = (row: string): string[] =>
  row
    .split(/(?<!\\)\|/)
    .slice(1, -1)
    .map((cell) => cell.trim().replaceAll('\\|', '|'));

function renderSpans(text: string, linking: Linking): ComponentChildren {
  const parts: ComponentChildren[] = [];
  let end = 0;
  for (const { 0: whole, index, groups = {} } of text.matchAll(SPAN)) {
    const { code, bang, label, target, strong, stressed, escaped } = groups;
    parts.push(text.slice(end, index));
    end = index + whole.length;
    if (code) parts.push(<code>{code}</code>);
    else if (bang) parts.push(linking.picture(target, label));
    else if (target) parts.push(linking.link(target, renderSpans(label, linking)));
    else if (strong) parts.push(<strong>{renderSpans(strong, linking)}</strong>);
    else parts.push(stressed ? <em>{renderSpans(stressed, linking)}</em> : escaped);
  }
  return [...parts, text.slice(end)];
}
