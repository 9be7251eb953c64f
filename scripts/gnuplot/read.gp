# Reads the head of the data file into variables.
#
# Fields are separated by tabs, and blocks by two empty lines. In block 0 a line is one of:
#   text    N      0       TEXT            1 the kind, 2 the title, 3 the subtitle, 4 the host
#   axis    AXIS   LOG     LABEL           AXIS is 1 for x, 2 for y and 3 for the shade
#   from    AXIS   VALUE   ""              where the axis starts; `to` says where it ends
#   tick    AXIS   AT      LABEL           in rising order
#   mark    AXIS   AT      LABEL           a dashed line
#   panel   PANEL  0       TITLE
#   series  PANEL  COLOUR  NAME            `plain` is a series without symbols
# Block N holds the points of the Nth series:  X  Y  LOW  HIGH  SHADE  LABEL
set datafile separator tab
set datafile commentschars ''
stats data index 0 using 2 nooutput
records = STATS_records

array Role[records]; array Owner[records]; array Value[records]; array Label[records]
array Block[records]
array Text[4]; array AxisLabel[3]; array Log[3]; array From[3]; array To[3]

is(i, role, owner) = Role[i] eq role && Owner[i] == owner
is_series(i) = Role[i] eq 'series' || Role[i] eq 'plain'
max(a, b) = a > b ? a : b
min(a, b) = a < b ? a : b

i = 0; series = 0; panels = 0
keep(n) = (i = i + 1, Role[i] = strcol(1), Owner[i] = n, Value[i] = column(3), \
    Label[i] = strcol(4), \
    Role[i] eq 'text' ? (Text[n] = Label[i], 0) : \
    Role[i] eq 'axis' ? (AxisLabel[n] = Label[i], Log[n] = Value[i] != 0) : \
    Role[i] eq 'from' ? (From[n] = Value[i]) : \
    Role[i] eq 'to' ? (To[n] = Value[i]) : \
    Role[i] eq 'panel' ? (panels = n) : \
    is_series(i) ? (series = series + 1, Block[i] = series) : 0)
stats data index 0 using (keep(int($2))) nooutput

kind = Text[1]
# The series are the last records, with their panels' titles among them.
first_series = records - series - panels + 1

longest_name = 0; longest_row = 0; named = 0; shade_has_middle = 0
do for [i = 1:records] {
    if (is_series(i)) {
        longest_name = max(longest_name, strlen(Label[i]))
        named = named + (Label[i] ne '')
    }
    if (is(i, 'tick', 2)) { longest_row = max(longest_row, strlen(Label[i])) }
    if (is(i, 'mark', 3)) { shade_has_middle = 1 }
}

longest_label = 0; has_intervals = 0
stats data index 1:series using (has_intervals = has_intervals || strcol(3) ne 'NaN', \
    longest_label = max(longest_label, strlen(strcol(6)))) nooutput

# An end of a point's interval, or the point's own value if it has none.
interval(end, own) = strcol(end) eq 'NaN' ? column(own) : column(end)
