packages:
  - packages/*
  - examples
  - bench
# The addon holds the path of the checkout that built it, so a cached build would break when that checkout is deleted.
sideEffectsCache: false
onlyBuiltDependencies:
  - naudiodon
  - segfault-handler
