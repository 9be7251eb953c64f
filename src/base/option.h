/* One option, declared once for the parser, --help and shell completion. */
#ifndef BASE_OPTION_H
#define BASE_OPTION_H

/* A table of these ends with a NULL name. */
struct option_spec {
    const char *name;     /* without the dashes */
    char letter;          /* or 0 */
    const char *argument; /* NULL for a switch; else such as "N", "FILE", "DIR" or "svg|png|pdf" */
    const char *help;     /* --help wraps it */
};

#endif
