// Users' names go into files that other programs parse. These keep each name plain text there.

/** With line breaks and control characters as blanks. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, ' ').trim();
}

/** For the content or a quoted attribute of an SVG or HTML element. */
export function escapeMarkup(text: string): string {
  return oneLine(text)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** A CSV field (RFC 4180) that a spreadsheet will not take for a formula. */
export function csvField(text: string): string {
  const inert = oneLine(text).replace(/^[=+\-@]/, "'$&");
  return /[",;]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** The path that an address in a file stands for. Not every program escapes the percent sign. */
export function unescapeAddress(uri: string): string {
  try {
    return decodeURIComponent(uri);
  } catch {
    return uri;
  }
}
