# Series over shared axes: one large panel, or small multiples. Each has its key below it.
array First[panels]; array Last[panels]
do for [i = first_series:records] {
    if (Role[i] eq 'panel') { First[Owner[i]] = i + 1 } else { Last[Owner[i]] = i }
}

across = panels == 1 ? 1 : panels == 2 || panels == 4 ? 2 : 3
down = (panels + across - 1) / across
side_room = letter * longest_row + 16
margin = edge + 18
width = max(least_width, across == 3 ? 1200 : across == 2 ? 1000 : 0)
cell_width = (width - margin - edge) / across
frame_width = cell_width - side_room - 14
frame_height = panels == 1 ? 380 : across == 2 ? 280 : 190

key_width = letter * longest_name + 38
key_across = max(1, int((frame_width + side_room / 2) / key_width))
key_down = 0
do for [p = 1:panels] { key_down = max(key_down, (Last[p] - First[p]) / key_across + 1) }
key_down = named ? key_down : 0

title_room = panels > 1 ? 22 : 6
cell_height = title_room + frame_height + 30 + line * key_down + 12
height = head + down * cell_height + foot - 14
centre_x = width / 2
centre_y = head + (down * cell_height - line * key_down - 30) / 2
# One panel has its axis's label directly below it, and the key below that.
key_drop = panels == 1 ? 26 : 0
x_label_y = panels == 1 ? head + title_room + frame_height + 36 : height - foot + 20
load 'page.gp'

grid_x = 1; grid_y = 1
colour(i) = Colour[int(Value[i])]
symbol(i) = Role[i] eq 'plain' ? 0 : Symbol[int(Value[i])]
symbol_size = panels > 1 ? 0.6 : 0.8
set errorbars 0.8
do for [p = 1:panels] {
    left = margin + (p - 1) % across * cell_width + side_room
    top = head + (p - 1) / across * cell_height + title_room
    load 'axes.gp'
    set label Label[First[p] - 1] at screen sx(left), sy(top - 11) font ',14' textcolor rgb ink
    do for [i = First[p]:Last[p]] {
        if (Label[i] eq '') { continue }
        x = left + (i - First[p]) % key_across * key_width - (panels > 1 ? side_room / 2 : 0)
        y = top + frame_height + 36 + key_drop + (i - First[p]) / key_across * line
        set arrow from screen sx(x), sy(y) to screen sx(x + 22), sy(y) nohead lw 1.8 \
            lc rgb colour(i)
        set label '' at screen sx(x + 11), sy(y) point pt symbol(i) ps 0.8 lc rgb colour(i)
        set label Label[i] at screen sx(x + 28), sy(y) textcolor rgb ink
    }
    plot for [i = First[p]:(has_intervals ? Last[p] : 0)] data index Block[i] \
            using 1:2:(interval(3, 2)):(interval(4, 2)) with yerrorbars pt 0 lc rgb colour(i), \
        for [i = First[p]:Last[p]] data index Block[i] using 1:2 with linespoints \
            lw 1.6 pt symbol(i) ps symbol_size lc rgb colour(i), \
        for [i = First[p]:(longest_label ? Last[p] : 0)] data index Block[i] \
            using 1:2:(strcol(6)) with labels left offset 0.6, 0.5 font ',10' \
            textcolor rgb colour(i)
    unset label
    unset arrow
}
