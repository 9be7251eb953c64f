# profile and its preloaded library.
