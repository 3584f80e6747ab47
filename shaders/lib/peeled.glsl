// Whether this fragment lies behind a layer. What is within rounding of the layer belongs to it.
#define is_behind(layer) (gl_FragCoord.z > texelFetch(layer, ivec2(gl_FragCoord.xy), 0).r + 5e-7)
