packages:
  - packages/*
  - packages/methods/*
  - apps/*
confirmModulesPurge: false
updateNotifier: false
onlyBuiltDependencies:
  - esbuild
