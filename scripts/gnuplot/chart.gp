# Draws NAME.dat as NAME.FORMAT. scripts/plot sets `name` and `format`.
#
# Text from the data file is only ever held in variables. Nothing here may pass it to `eval`, to a
# macro, to a file name or to a format string, which includes the label of a tic.
set encoding utf8
data = name.'.dat'
load 'read.gp'
load 'style.gp'
if (kind eq 'lines') { load 'lines.gp' } else { load 'rows.gp' }
unset multiplot
unset output
