# Charts with a named row for each item: bars, intervals, stacks, and cells by shade or by colour.
cells = kind eq 'heat' || kind eq 'grid'
rows = abs(To[2] - From[2])
columns = To[1] - From[1]

left = edge + (AxisLabel[2] ne '' ? 18 : 0) + letter * longest_row + 10
labels_beside = kind eq 'bars' || kind eq 'intervals'
right_room = edge + (kind eq 'heat' ? 90 : labels_beside ? 0.92 * letter * longest_label : 10)
least_frame = cells ? columns * (letter * longest_label + 8) : 400
width = max(least_width, left + right_room + least_frame)
frame_width = width - left - right_room
row_height = rows > 32 && rows == columns ? 11 : rows > 24 ? 16 : rows > 8 ? 22 : 34
frame_height = min(max(rows * row_height, kind eq 'heat' ? 200 : 0), 12000)
top = head + (named ? 24 : 4)
height = top + frame_height + foot + 16
centre_x = left + frame_width / 2
centre_y = top + frame_height / 2
x_label_y = height - foot + 20
load 'page.gp'

grid_x = !cells && !(kind eq 'bars' && longest_label); grid_y = kind eq 'intervals'
load 'axes.gp'

first = first_series + 1
strength = kind eq 'grid' ? 0.4 : kind eq 'stacks' ? 0.6 : kind eq 'bars' ? 0.8 : 1
colour(i) = pale(Colour[int(Value[i])], strength)
symbol(i) = kind eq 'intervals' ? Symbol[int(Value[i])] : 5
x = left
do for [i = first:records] {
    if (Label[i] eq '') { continue }
    set label '' at screen sx(x + 6), sy(head + 8) point pt symbol(i) ps 1.1 lc rgb colour(i)
    set label Label[i] at screen sx(x + 17), sy(head + 8) textcolor rgb ink
    x = x + letter * strlen(Label[i]) + 34
}

set style fill solid 1 noborder
set errorbars 0.6
if (kind eq 'bars') {
    plot for [i = first:records] data index Block[i] \
            using 1:2:(From[1]):1:($2 - 0.38):($2 + 0.38) with boxxyerror lc rgb colour(i), \
        for [i = 1:has_intervals] data index 1:series \
            using 1:2:(interval(3, 1)):(interval(4, 1)) with xerrorbars pt 0 lc rgb ink, \
        data index 1:series using (interval(4, 1)):2:(strcol(6)) with labels left \
            offset 0.6, 0 font ',11' textcolor rgb faint
}
if (kind eq 'intervals') {
    plot for [i = first:records] data index Block[i] \
            using 1:2:(interval(3, 1)):(interval(4, 1)) with xerrorbars \
            lw 1.8 pt symbol(i) ps 0.9 lc rgb colour(i), \
        data index 1:series using (To[1]):2:(strcol(6)) with labels left \
            offset 0.6, 0 font ',11' textcolor rgb faint
}
if (kind eq 'stacks') {
    plot for [i = first:records] data index Block[i] \
            using 1:2:3:4:($2 - 0.4):($2 + 0.4) with boxxyerror lc rgb colour(i), \
        data index 1:series using 1:2:(strcol(6)) with labels font ',11' textcolor rgb ink
}
if (kind eq 'grid') {
    plot for [i = first:records] data index Block[i] using 1:2:(0.49):(0.46) with boxxyerror \
            lc rgb colour(i), \
        data index 1:series using 1:2:(strcol(6)) with labels textcolor rgb ink
}
if (kind eq 'heat') { load 'heat.gp' }
