# Places a frame at `left`, `top`, `frame_width` and `frame_height`, with its ticks and marks.
#
# Ticks are drawn as labels and arrows, since gnuplot would take a tic's label for a format.
# A label that would touch the one before it is left out.
set lmargin at screen sx(left)
set rmargin at screen sx(left + frame_width)
set tmargin at screen sy(top)
set bmargin at screen sy(top + frame_height)

taken_x = -1e9; taken_y = -1e9
do for [t = 1:first_series - 1] {
    if (is(t, 'tick', 1)) {
        at = along(1, Value[t]); half = letter * strlen(Label[t]) / 2 + 3
        if (at * frame_width - half >= taken_x) {
            taken_x = at * frame_width + half
            set label Label[t] at screen sx(left + at * frame_width), sy(top + frame_height + 13) \
                center textcolor rgb ink
            if (grid_x) { set arrow from graph at, 0 to graph at, 1 nohead back lc rgb '#e4e4e4' }
        }
    }
    if (is(t, 'tick', 2)) {
        at = along(2, Value[t])
        if (abs(at * frame_height - taken_y) >= 13) {
            taken_y = at * frame_height
            set label Label[t] at screen sx(left - 7), sy(top + (1 - at) * frame_height) right \
                textcolor rgb ink
            if (grid_y) { set arrow from graph 0, at to graph 1, at nohead back lc rgb '#e4e4e4' }
        }
    }
    if (is(t, 'mark', 1)) {
        at = along(1, Value[t])
        set arrow from graph at, 0 to graph at, 1 nohead front dashtype 2 lc rgb faint
        side = (1 - at) * frame_width < letter * strlen(Label[t]) ? -1 : 1
        set label Label[t] at screen sx(left + at * frame_width + \
            side * (3 + 0.42 * letter * strlen(Label[t]))), sy(top + 7) center front font ',10' \
            textcolor rgb faint
    }
    if (is(t, 'mark', 2)) {
        at = along(2, Value[t])
        set arrow from graph 0, at to graph 1, at nohead front dashtype 2 lc rgb faint
        set label Label[t] at screen sx(left + frame_width - 3), \
            sy(top + (1 - at) * frame_height - 8) right front font ',10' textcolor rgb faint
    }
}
