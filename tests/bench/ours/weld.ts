import { openPath } from '../../../electron/files/read';
import { startHelpers } from '../../../electron/workers/helpers';
import { fingerprint } from '../fingerprint';

const [path, helper] = process.argv.slice(2);
if (helper) startHelpers(helper);
const { mesh } = openPath(path);
console.log(fingerprint(mesh.positions, mesh.triangles));
