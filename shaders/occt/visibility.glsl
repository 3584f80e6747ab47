// OCCT's shadow test: sixteen taps within a texel of the point, and a bias in depth-buffer units.
#include "lighting/shadow_view.glsl"

#define OCCT_SHADOW_BIAS 0.005

// How many of two taps, at `offsets.xy` and `offsets.zw`, see nothing nearer than `at.z`.
float lit_taps(vec4 tile, vec3 at, vec4 offsets)
{
  ivec4 texels = ivec4(tile.xyxy + clamp(at.xyxy + offsets, 0.5, tile.z - 0.5));
  return step(at.z, texelFetch(shadow_atlas, texels.xy, 0).r) +
         step(at.z, texelFetch(shadow_atlas, texels.zw, 0).r);
}

float occt_visibility(Lamp lamp, Point point, vec3 normal)
{
  if (lamp.shadow.y == 0.0) {
    return 1.0;
  }
  ShadowView view = shadow_view(int(lamp.shadow.x));
  vec3 q = (point.from_eye + view.eye) * view.axes;
  float depth = (q.z - view.range.x) / (view.range.y - view.range.x);
  vec3 towards = lamp.axis_z.xyz;
  if (view.tile.w > 0.0) {
    q.xy /= q.z;
    depth *= view.range.y / q.z;
    towards = lamp.position.xyz + frame.eye.xyz;  // OCCT takes a spot's position for a direction
  }
  if (max(abs(q.x), abs(q.y)) > 1.0 || depth > 1.0) {
    return 1.0;
  }
  float bias = OCCT_SHADOW_BIAS * max(1.0 - dot(normal, towards), 0.1);
  vec3 at = vec3((q.xy * 0.5 + 0.5) * view.tile.z, depth - bias);
  return (lit_taps(view.tile, at, vec4(-0.9420, -0.3991, 0.9456, -0.7689)) +
          lit_taps(view.tile, at, vec4(-0.0942, -0.9294, 0.3450, 0.2939)) +
          lit_taps(view.tile, at, vec4(-0.9159, 0.4577, -0.8154, -0.8791)) +
          lit_taps(view.tile, at, vec4(-0.3828, 0.2768, 0.9748, 0.7565)) +
          lit_taps(view.tile, at, vec4(0.4432, -0.9751, 0.5374, -0.4737)) +
          lit_taps(view.tile, at, vec4(-0.2650, -0.4189, 0.7920, 0.1909)) +
          lit_taps(view.tile, at, vec4(-0.2419, 0.9971, -0.8141, 0.9144)) +
          lit_taps(view.tile, at, vec4(0.1998, 0.7864, 0.1438, -0.1410))) / 16.0;
}
