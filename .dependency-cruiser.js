/** A folder imports only from those before it. */
const layers = ['core', 'estimators', 'formats', 'drivers', 'twin', 'db', 'controller', 'dashboard', 'cli'];
const controllerRooms = ['metrics', 'procedures', 'rig', 'open-rig', 'campaigns', 'analysis'];

/** The same holds for the rooms of core/, which all stand on the plumbing at its top. */
const coreRooms = ['signal', 'linalg', 'antennas'];

const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

const inOrder = (parent, folders) =>
  folders
    .slice(0, -1)
    .map((folder, i) =>
      forbid(
        `${parent}${folder}-imports-downwards`,
        { path: `^${parent}${folder}/` },
        { path: `^${parent}(${folders.slice(i + 1).join('|')})/` },
      ),
    );

export default {
  forbidden: [
    forbid('no-cycles', {}, { circular: true }),
    forbid('no-dev-dependencies', { pathNot: '^dashboard/page/' }, { dependencyTypes: ['npm-dev'], pathNot: '@types' }),
    ...inOrder('', layers),
    ...inOrder('controller/', controllerRooms),
    forbid('core-plumbing-imports-no-room', { path: '^core/[^/]+$' }, { path: '^core/[^/]+/' }),
    ...inOrder('core/', coreRooms),
    ...inOrder('core/kernels/', ['exact', ...coreRooms]),
    forbid('kernels-import-only-kernels', { path: '^core/kernels/' }, { pathNot: '^core/kernels/' }),
    forbid(
      'addresses-stay-in-core',
      { pathNot: '^core/' },
      { path: '^(core/(scratch|kernels/|linalg/placed-matrix)|dist/kernels)' },
    ),
    forbid('twin-is-apart-from-linalg', { path: '^twin/' }, { path: '^core/linalg/', reachable: true }),
    forbid('formats-import-only-core', { path: '^formats/' }, { path: '^estimators/' }),
    forbid('estimators-do-no-io', { path: '^estimators/' }, { dependencyTypes: ['core'] }),
    forbid('twin-is-not-the-estimators-model', { path: '^twin/' }, { path: '^estimators/' }),
    forbid(
      'procedures-see-only-roles',
      { path: '^controller/procedures/' },
      { path: '^(drivers|twin|db)/', pathNot: '^drivers/roles/' },
    ),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'default', 'types'] },
  },
};
