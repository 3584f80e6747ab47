// An item's first slot in the next queue, from a scan's `starts`.
#define START(starts, item) int(dot(texelFetch(starts, texel_of((item) >> 2), 0), vec4(equal(ivec4(0, 1, 2, 3), ivec4((item) & 3)))))
