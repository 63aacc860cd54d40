import { safeStem } from '../app/exporting';
import { saveBytes } from '../app/saving';
import { displayFault, snapshot } from '../viewport/display';

/** Asks where, and saves the page that `write` makes around a PNG of the view, in base 64. */
export function saveHtmlReport(name: string, write: (picture?: string) => string): Promise<void> {
  return saveBytes(`${safeStem(name)}-report.html`, { name: 'HTML report', extensions: ['html'] }, async () =>
    new TextEncoder().encode(write(displayFault.peek() ? undefined : base64Of(await snapshot()))),
  );
}

function base64Of(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
}
