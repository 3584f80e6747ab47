// OCCT draws every face with a polygon offset of one texel's slope, in a shadow map too.
#include "surface/point.glsl"

void main()
{
  float depth = gl_FragCoord.z + max(abs(dFdx(gl_FragCoord.z)), abs(dFdy(gl_FragCoord.z)));
#ifdef DEPTH_IN_COLOR
  out_color = vec4(min(depth, 1.0));
#else
  gl_FragDepth = depth;
#endif
#ifdef CUTOUT
  if (material(this_point()).transparency.r > 0.5) {
    discard;
  }
#endif
}
