// Adds up the light of some directions, at each receiver: all of it, and what is not blocked.
#include "lib/constants.glsl"
#include "visibility/ground.glsl"
#include "visibility/points.glsl"

#define GROUND_STEP 0.03  // of its maps' scale: about two texels

struct Receiver {
  vec3 normal;
  vec3 mirrored;
  vec3 in_bake;  // its place, from the bake's centre
  vec3 over_ground;  // from the eye, but z is the height
};

// `corner` is that of the pair's first map.
void add_pair(Receiver r, Pair pair, vec2 corner, inout vec4 open_sum, inout vec4 whole_sum, inout vec4 ground_sum)
{
  vec3 axis = pair.axis.xyz;
  float cosine = dot(r.normal, axis);
  bool is_back = cosine < 0.0;
  float side = is_back ? -1.0 : 1.0;
  vec4 light = vec4(is_back ? pair.back.rgb : pair.front.rgb, 1.0);
#ifndef HAS_GROUND  // or else half of a lobe may be the ground, whose light is not the world's
  light.a = dot(light.rgb, LUMINANCE) + 0.25;
#endif

  float along = dot(r.in_bake, axis);
  vec2 at = vec2(axis.x * r.in_bake.y - axis.y * r.in_bake.x, r.in_bake.z - axis.z * along) * pair.to_map.xy + pair.to_map.zw;
  vec2 within = clamp(at, 0.0, float(MAP_TEXELS) - 0.01);
  vec2 texel = within + corner + vec2(is_back ? float(MAP_TEXELS) : 0.0, 0.0);
  float depth = min(0.5 - side * along * push_to_bake.w, 1.0);
  float nearest = texelFetch(depth_maps, ivec2(texel), 0).r;
  float open = float(nearest >= depth || any(notEqual(at, within)));

  // About as wide as a satin highlight, and as narrow as the directions resolve.
  float lobe = max(side * dot(r.mirrored, axis), 0.0);
  lobe *= lobe;
  lobe *= lobe;
  lobe *= lobe;
  lobe *= lobe;
  cosine = abs(cosine);
  float sky = open;
#ifdef HAS_GROUND
  vec2 hit = r.over_ground.xy - axis.xy * (r.over_ground.z * pair.axis.w);
  vec2 inside = min(hit - shadows.ground_box.xy, shadows.ground_box.zw - hit);
  float meets = side * r.over_ground.z < 0.0 && min(inside.x, inside.y) > 0.0 ? open : 0.0;
  float lit = texelFetch(ground_light, ivec2(ground_uv(hit) * (float(GROUND_TEXELS) - 0.01)), 0).r;
  lit = is_back ? lit * meets : 0.0;
  sky -= meets;
  ground_sum.xyz += vec3(cosine * lit, lobe * lit, lobe * meets);
#endif
#ifdef OF_GROUND
  // The ground is in no map, so the opposite one holds the nearest blocker.
  float first = 1.0 - texelFetch(depth_maps, ivec2(within + corner) + ivec2(MAP_TEXELS, 0), 0).r;
  float away = (depth - first) / push_to_bake.w * max(shadows.ground_map.z, shadows.ground_map.w);
  ground_sum.xz += light.a * cosine * (1.0 - open) * vec2(1.0, 1.0 / max(away, 0.01));
#endif
  open_sum += vec4(light.rgb * (cosine * sky), light.a * lobe * open);
  whole_sum += vec4(light.rgb * cosine, light.a * lobe);
  ground_sum.w += cosine - cosine * open;
}

// Written out, since a software driver reads a uniform once for many pixels only at a fixed index.
// Even then that is slow, so a pair holds nothing that can be worked out.
#define CORNER(i) (vec2(float(2 * (i) % MAPS_ACROSS), float(2 * (i) / MAPS_ACROSS) + push_first_row) * float(MAP_TEXELS))
#define ONE(i) add_pair(r, pairs.at[i], CORNER(i), open_sum, whole_sum, ground_sum);
#define FOUR(i) ONE(i) ONE(i + 1) ONE(i + 2) ONE(i + 3)

void main()
{
  vec4 point = texelFetch(receiver_points, ivec2(gl_FragCoord.xy), 0);
  Receiver r;
  r.normal = normalize(normal_of(point));
  vec3 v = push_backward.w > 0.0 ? -normalize(point.xyz) : push_backward.xyz;
  r.mirrored = reflect(-v, r.normal);
  // Towards the camera there is always free space: a step that way leaves a seam too thin to map.
  vec3 away = r.normal + v - r.normal * dot(v, r.normal);
  vec3 lifted = point.xyz + away * (push_lift.x - push_lift.y * dot(point.xyz, push_backward.xyz));
  r.in_bake = lifted + push_to_bake.xyz;
  // The foot of a wall is above the ground, and does not look at the dark under itself.
  float height = lifted.z - shadows.ground.w;
  vec2 aside = max(GROUND_STEP / shadows.ground_map.zw - 0.25 * abs(height), 0.0);
  r.over_ground = vec3(lifted.xy + r.normal.xy * aside, height < -2.0 * push_lift.x ? height : abs(height) + 1e-12);

  vec4 open_sum = vec4(0.0);
  vec4 whole_sum = vec4(0.0);
  vec4 ground_sum = vec4(0.0);
  FOUR(0) FOUR(4) FOUR(8) FOUR(12)
  out_open = open_sum;
  out_whole = whole_sum;
  out_ground = ground_sum;
}
