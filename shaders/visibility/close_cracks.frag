// A seam thinner than a texel is hit by some receivers and missed by others, which would dash it.
// So none keeps such a point, and `world_shade` shades the whole seam as a crack.
#include "visibility/points.glsl"

void main()
{
  ivec2 texel = ivec2(gl_FragCoord.xy);
  ivec2 last = textureSize(drawn_points, 0) - 1;
  vec4 point = texelFetch(drawn_points, texel, 0);
  float pixel = shadows.pixel.x - shadows.pixel.y * dot(point.xyz, push_backward.xyz);
  out_color = point;
  for (int axis = 0; axis < 2; axis++) {
    vec4 ahead = texelFetch(drawn_points, min(texel + ivec2(axis, 1 - axis), last), 0);
    vec4 behind = texelFetch(drawn_points, max(texel - ivec2(axis, 1 - axis), ivec2(0)), 0);
    vec3 n = normal_of(ahead);
    bool is_level = ahead.w >= 0.0 && same_surface(ahead.xyz, n, behind, pixel) > 0.5;
    bool is_below = min(dot(ahead.xyz - point.xyz, n), dot(behind.xyz - point.xyz, n)) > 0.0;
    if (point.w >= 0.0 && is_level && is_below && same_surface(ahead.xyz, n, point, 0.5 * pixel) < 0.3) {
      out_color = vec4(0.5 * (ahead.xyz + behind.xyz), ahead.w);
    }
  }
}
