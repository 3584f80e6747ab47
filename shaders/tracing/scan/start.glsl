// An item's first slot in the next queue, from a scan's `starts`.
#define START(starts, item) int(dot(starts(texel_of((item) >> 2)), vec4(equal(ivec4(0, 1, 2, 3), ivec4((item) & 3)))))
