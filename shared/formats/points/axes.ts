/** Other names for x, y and z: those of surveyors, and ParaView's. */
const ALIASES = [
  /^(?:east(?:ing)?|lon(?:g|gitude)?|points 0)$/,
  /^(?:north(?:ing)?|lat(?:itude)?|points 1)$/,
  /^(?:elev(?:ation)?|height|alt(?:itude)?|depth|h|points 2)$/,
];

/** Words that mark a component of something other than the position. */
const NOT_POSITION = /\b(?:n|norm|normals?|d|delta|dev|err|error|sigma|std|vel|velocity)\b/;

/** The words of a column's name, in lower case and without its unit: "PosX [mm]" gives "pos x". */
export function plainName(name: string): string {
  return name
    .replace(/[([].*|[_/\s](?:[mcu]?m|in)$/g, '')
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .replace(/[^a-z\d]+/gi, ' ')
    .trim()
    .toLowerCase();
}

/** The columns whose names say x, y and, if one does, z. */
export function axisColumns(names: string[]): number[] | undefined {
  const plain = names.map(plainName);
  const [x, y, z] = [...'xyz'].map((axis, a) => {
    const word = new RegExp(`\\b${axis}(?:\\d|coord\\w*|pos\\w*)?\\b`);
    const tests = [
      (name: string) => name === axis,
      (name: string) => word.test(name) && !NOT_POSITION.test(name),
      (name: string) => ALIASES[a].test(name),
    ];
    return tests.map((test) => plain.findIndex(test)).find((column) => column >= 0);
  });
  if (x === undefined || y === undefined || x === y) return undefined;
  return z === undefined || z === x || z === y ? [x, y] : [x, y, z];
}

/** The columns whose names say that they hold a normal: "nx", "Normal X", or ParaView's "Normals:0". */
export function normalColumns(names: string[]): number[] | undefined {
  const plain = names.map(plainName);
  const columns = [...'xyz'].map((axis, a) =>
    plain.findIndex((name) => new RegExp(`^(?:n|norm|normals?) ?${axis}$|^normals? ${a}$`).test(name)),
  );
  return columns.includes(-1) ? undefined : columns;
}
