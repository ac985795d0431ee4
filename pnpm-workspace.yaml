packages:
  - packages/*
  - examples
  - bench
onlyBuiltDependencies:
  - naudiodon
  - segfault-handler
