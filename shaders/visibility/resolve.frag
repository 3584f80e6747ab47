// From the sums to shares. The first texture: of the world's irradiance that arrives, and of the
// hemisphere, by cosine, that the subject hides. The second: the ground's light map over that
// hemisphere; the share of the specular lobe that the subject leaves open; the light map where that
// meets the ground; and the share of it that does.
#include "visibility/ground.glsl"
#include "visibility/points.glsl"

#define MOST_GHOST 0.15

void main()
{
  ivec2 texel = ivec2(gl_FragCoord.xy);
  vec4 open_sum = texelFetch(open_sums, texel, 0);
  vec4 open = (open_sum + 1e-6) / (texelFetch(whole_sums, texel, 0) + 1e-6);
  vec4 ground = texelFetch(ground_sums, texel, 0);
  vec4 means = ground / (0.5 * float(PAIRS));  // the sum of the cosines
  out_first = vec4(open.rgb, min(means.w, 1.0));
#ifdef OF_GROUND
  out_second = means;
#else
  out_second = vec4(means.x, open.a, ground.y / (ground.z + 1e-4), ground.z / (open_sum.a + 1e-4));
#endif
#ifdef HAS_GROUND
  // On the ground its own map has softer shadows, but coarser ones, which could leak under a wall.
  vec4 point = texelFetch(receiver_points, texel, 0);
  if (abs(point.z - shadows.ground.w) < push_lift.x && normal_of(point).z > 0.99) {
    vec4 room = min(vec4(out_first.rgb, 1.0 - out_first.a), MOST_GHOST);
    out_first = clamp(textureLod(ground_sky, ground_uv(point.xy), 0.0), out_first - room, out_first + room);
  }
#endif
}
