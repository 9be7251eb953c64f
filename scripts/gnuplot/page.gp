# Opens a picture of `width` by `height`, and writes its titles.
# Each format scales fonts and lines in its own way.
if (format eq 'svg') {
    set terminal svg size width, height dynamic noenhanced font 'Helvetica,12' background 'white'
}
if (format eq 'png') {
    zoom = min(1.5, 30000.0 / max(width, height))
    set terminal pngcairo size zoom * width, zoom * height noenhanced font 'Helvetica,12' \
        fontscale 0.75 * zoom linewidth zoom pointscale zoom background 'white'
}
if (format eq 'pdf') {
    set terminal pdfcairo size width / 96.0, height / 96.0 noenhanced font 'Helvetica,12' \
        fontscale 0.5625 linewidth 1.5 pointscale 0.8 background 'white'
}
set output name.'.'.format
set multiplot

set label Text[2] at screen sx(edge), sy(22) font ',17' textcolor rgb ink
set label Text[3] at screen sx(edge), sy(44) textcolor rgb faint
set label Text[4] at screen sx(edge), sy(height - 16) font ',11' textcolor rgb faint
set label AxisLabel[1] at screen sx(centre_x), sy(x_label_y) center textcolor rgb ink
set label AxisLabel[2] at screen sx(edge + 4), sy(centre_y) center rotate by 90 textcolor rgb ink

set border 3 linecolor rgb faint
set xrange [From[1]:To[1]]
set yrange [From[2]:To[2]]
if (Log[1]) { set logscale x }
if (Log[2]) { set logscale y }
set pointintervalbox 0
unset key
unset xtics
unset ytics
