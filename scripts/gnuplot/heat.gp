# Cells by shade, in the frame that rows.gp has set up, with their scale beside them.
if (shade_has_middle) {
    set palette defined (0 '#d55e00', 1 '#f4f4f4', 2 '#3d94c6')
} else {
    set palette defined (0 '#fff7e0', 1 '#f0b54d', 2 '#d55e00')
}
set cbrange [From[3]:To[3]]
if (Log[3]) { set logscale cb }
unset cbtics

scale_x = left + frame_width + 14
scale_height = min(frame_height, 260)
set colorbox user origin screen sx(scale_x), sy(top + scale_height) \
    size screen sx(14), scale_height / real(height) noborder
do for [t = 1:first_series - 1] {
    if (is(t, 'tick', 3)) {
        set label Label[t] at screen sx(scale_x + 19), \
            sy(top + (1 - along(3, Value[t])) * scale_height) textcolor rgb ink
    }
}
set label AxisLabel[3] at screen sx(width - edge), sy(top + scale_height / 2) center rotate by 90 \
    textcolor rgb ink

# The cells overlap a little, or seams would show between them.
overlap_x = 0.5 * columns / frame_width; overlap_y = 0.5 * rows / frame_height
plot data index 1:series using 1:2:(0.5 + overlap_x):(0.5 + overlap_y):5 with boxxyerror \
        lc palette, \
    data index 1:series using 1:2:(strcol(6)) with labels font ',11' textcolor rgb ink
