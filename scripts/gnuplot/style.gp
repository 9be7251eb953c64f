# Colours and sizes. Lengths are in pixels of the SVG file.

# The palette of Okabe and Ito (2008), which colour-blind people can tell apart, with wine in place
# of its faint yellow; then grey. Each colour also has a symbol of its own.
array Colour[9] = [0x0072b2, 0xd55e00, 0x009e73, 0xe69f00, 0xcc79a7, 0x56b4e9, 0x222222, \
                   0x882255, 0x999999]
array Symbol[9] = [7, 5, 9, 13, 11, 6, 4, 8, 2]
ink = 0x222222
faint = 0x666666

# Towards white, so that black text can be read on it.
pale(c, share) = sum [k = 0:2] int(255 - (255 - (int(c) >> 8 * k & 255)) * share) << 8 * k

letter = 7.0 # the width of an average character
line = 17.0
head = 62.0 # the title and the subtitle
foot = 66.0 # the x axis's label and the host
edge = 20.0
least_width = max(860, 2 * edge + letter * max(strlen(Text[3]), 1.4 * strlen(Text[2])))
least_width = max(least_width, 2 * edge + letter * strlen(Text[4]))

# Pixels from the top left corner, as screen coordinates.
sx(x) = x / real(width)
sy(y) = 1 - y / real(height)

# How far along an axis a value lies, from 0 to 1.
along(a, v) = Log[a] ? log(v / From[a]) / log(To[a] / From[a]) : (v - From[a]) / (To[a] - From[a])
