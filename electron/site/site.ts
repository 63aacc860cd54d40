// The built page as a site. Electron's app:// protocol and the loopback server both answer from here.
import { readFile } from 'node:fs/promises';
import { extname, join, sep } from 'node:path';

/** The page may load its own files and nothing else. WebAssembly is allowed, and `eval` is not. */
export const CONTENT_POLICY = [
  "default-src 'none'",
  "script-src 'self' 'wasm-unsafe-eval'",
  "style-src 'self'",
  "font-src 'self'",
  "worker-src 'self'",
  "connect-src 'self'",
  "img-src 'self' data: blob:",
  "base-uri 'none'",
  "form-action 'none'",
].join('; ');

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
  '.wasm': 'application/wasm',
};

export const notFound = (): Response => new Response('Not found', { status: 404 });

/** Answers with the file at a URL's path under `root`, and never with one outside it. */
export async function respond(root: string, pathname: string): Promise<Response> {
  try {
    const path = join(root, decodeURIComponent(pathname === '/' ? '/index.html' : pathname));
    if (!path.startsWith(join(root, sep))) return notFound();
    return new Response(await readFile(path), {
      headers: {
        'Content-Type': TYPES[extname(path)] ?? 'application/octet-stream',
        'Content-Security-Policy': `${CONTENT_POLICY}; frame-ancestors 'none'`,
        'X-Content-Type-Options': 'nosniff',
        // Only an isolated page may share memory between its threads.
        'Cross-Origin-Opener-Policy': 'same-origin',
        'Cross-Origin-Embedder-Policy': 'require-corp',
        'Cache-Control': 'no-cache',
      },
    });
  } catch {
    return notFound();
  }
}
