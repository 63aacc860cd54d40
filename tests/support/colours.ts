/** The shares of the viewport's pixels that are orange, blue, nearly black, and in deep shadow. */
export async function colours(app) {
  await app.settle();
  const png = await app.page.locator('canvas').screenshot();
  return app.page.evaluate(
    async (bytes) => {
      const image = await createImageBitmap(new Blob([Uint8Array.from(bytes)]));
      const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
      context.drawImage(image, 0, 0);
      const { data } = context.getImageData(0, 0, image.width, image.height);
      const shares = { orange: 0, blue: 0, black: 0, gloomy: 0 };
      for (let i = 0; i < data.length; i += 4) {
        const kind =
          data[i] - data[i + 2] > 50
            ? 'orange'
            : data[i + 2] - data[i] > 50
              ? 'blue'
              : data[i] < 40 && 'black';
        if (kind) shares[kind] += 4 / data.length;
        if (data[i + 2] < 125) shares.gloomy += 4 / data.length;
      }
      return shares;
    },
    [...png],
  );
}
