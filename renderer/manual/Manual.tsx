// The pages of docs/, built into the app so that they need no network. This module is loaded when they are asked for.
import { ArrowLeft } from 'lucide-preact';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import readme from '../../README.md?raw';
import { IconButton } from '../ui/buttons';
import { Dialog, showDialog } from '../ui/dialog';
import { Placeholder } from '../ui/panels';
import './manual.css';
import { anchorOf, blocksOf, renderBlock, type Linking } from './markdown';

const TEXTS = import.meta.glob<string>('./**/*.md', {
  base: '../../docs',
  eager: true,
  query: '?raw',
  import: 'default',
});
const PICTURES = import.meta.glob<string>('./images/*', {
  base: '../../docs',
  eager: true,
  query: '?url',
  import: 'default',
});

/** A page, or a heading on it, with its address as a link within the manual has it: `fitting.md#settings`. */
interface Place {
  address: string;
  title: string;
}

/** The pages in the first column of the README's table of contents. */
const CONTENTS = [...readme.slice(readme.indexOf('## Manual')).matchAll(/^\| \[.*?\]\(docs\/(.*?)\)/gm)].map(
  ([, address]) => address,
);
const rankOf = ({ address }: Place): number => [...CONTENTS, address].indexOf(address);

const PAGES = Object.entries(TEXTS)
  .map(([path, text]) => ({ address: path.slice(2), title: /# (.*)/.exec(text)?.[1] ?? path, text }))
  .sort((a, b) => rankOf(a) - rankOf(b));

/** The sections that have every word, those with the words in their heading first. */
function search(typed: string): (Place & { page: string })[] {
  const words = typed.toLowerCase().split(/\s+/);
  const hasWords = (text: string): boolean => words.every((word) => text.toLowerCase().includes(word));
  const found = PAGES.flatMap((page) =>
    page.text
      .split(/^#+ /m)
      .filter(hasWords)
      .map((section) => {
        const title = section.split('\n')[0].trim();
        return { address: `${page.address}#${anchorOf(title)}`, title, page: page.title };
      }),
  );
  return found.sort((a, b) => Number(hasWords(b.title)) - Number(hasWords(a.title)));
}

export function showManual(address: string): Promise<void> {
  return showDialog((close) => (
    <Dialog title="Manual" class="manual" onClose={close}>
      <Manual start={address} />
    </Dialog>
  ));
}

function Manual({ start }: { start: string }): VNode {
  const [visited, setVisited] = useState([start]);
  const [typed, setTyped] = useState('');
  const article = useRef<HTMLElement>(null);
  const [file, anchor] = visited[0].split('#');
  const page = PAGES.find(({ address }) => address === file) ?? PAGES[0];
  const go = (address: string): void => setVisited([address, ...visited]);

  const scroll = (): void => {
    const heading = article.current?.querySelector(`[data-anchor="${anchor}"]`);
    if (heading) heading.scrollIntoView();
    else article.current?.scrollTo(0, 0);
  };
  useLayoutEffect(scroll, [visited]);

  const resolved = (target: string): string =>
    new URL(target, `file:///docs/${file}`).href.replace('file:///docs/', '');
  const linking: Linking = {
    link(target, text) {
      const address = resolved(target);
      // The window never leaves the app, so what lies outside the manual is only named.
      if (!(`./${address.split('#')[0]}` in TEXTS)) return <span title={target}>{text}</span>;
      const follow = (event: Event): void => {
        event.preventDefault();
        go(address);
      };
      return (
        <a href={`#${address}`} onClick={follow}>
          {text}
        </a>
      );
    },
    // A picture that arrives pushes down the heading that was looked for.
    picture: (target, description) => (
      <img src={PICTURES[`./${resolved(target)}`]} alt={description} onLoad={anchor ? scroll : undefined} />
    ),
  };
  const listed: (Place & { page?: string })[] = typed.trim() ? search(typed.trim()) : PAGES;
  return (
    <>
      <nav aria-label="Manual">
        <div>
          <IconButton
            icon={ArrowLeft}
            label="Back"
            disabled={visited.length < 2}
            onClick={() => setVisited(visited.slice(1))}
          />
          <input
            autofocus
            aria-label="Search the manual"
            placeholder="Search"
            autocomplete="off"
            onInput={(event) => setTyped(event.currentTarget.value)}
          />
        </div>
        <ul>
          {listed.map(({ address, title, page: within }) => (
            <li>
              <button
                type="button"
                aria-current={address === file || address === visited[0]}
                onClick={() => go(address)}
              >
                {title.replaceAll('`', '')} {within && within !== title && <small>{within}</small>}
              </button>
            </li>
          ))}
        </ul>
        {listed.length === 0 && <Placeholder>No section has all these words.</Placeholder>}
      </nav>
      <article key={file} ref={article} tabIndex={0} aria-label={page.title}>
        {blocksOf(page.text).map((block) => renderBlock(block, linking))}
      </article>
    </>
  );
}
