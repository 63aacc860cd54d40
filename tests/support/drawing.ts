// The moves of someone who draws in the Model workspace, for tests and for the manual's pictures.

export function withDrawing(app) {
  /** A place of two numbers is in the front view. */
  const at = (place, pane = 'y') => app.locate(place.length === 2 ? [place[0], 0, place[1]] : place, pane);
  return Object.assign(app, {
    at,
    async click(...places) {
      for (const place of places) await app.drag([await at(place)]);
    },
    pull: async (from, to, pane?) => app.drag([await at(from, pane), await at(to, pane)]),
    /** Types each entry wherever the keyboard is, and presses Enter. */
    async enter(...entries) {
      for (const entry of entries) {
        await app.page.keyboard.type(entry);
        await app.page.keyboard.press('Enter');
      }
      await app.settle();
    },
    async button(name) {
      await app.page.getByRole('button', { name, exact: true }).first().click();
      await app.settle();
    },
    objects: () => app.read((k) => k.document().objects.map((object) => ({ ...object, mesh: undefined }))),
    shape: async (index = 0) => (await app.objects())[index].shape,
    async panel() {
      await app.settle();
      return app.page.getByRole('complementary', { name: 'Properties' }).innerText();
    },
  });
}

/** The steps of docs/walks/bracket.md. */
export const BRACKET = {
  async outline(app) {
    await app.workspace('Model');
    await app.press('L');
    await app.enter('0,0', '70,0', '20<90', '@-45,0', '@0,50');
    await app.press('A');
    await app.page.keyboard.type('@-25,0');
  },
  async close(app) {
    await app.press('Enter', 'L', 'Shift+Enter');
    await app.click([25, 20]);
    await app.type('Round corners', 10);
  },
  async holes(app) {
    await app.press('O');
    await app.enter('12.5,70', 'd10');
    await app.press('Q');
    await app.enter('40,6', '20x8');
  },
  async extrude(app) {
    await app.press('E');
    await app.type('Distance', 6);
  },
};
