// What the ground and the subject send to each receiver: for its diffuse term, and its specular one.
#include "cards/blockers.glsl"
#include "cards/lobe.glsl"
#include "lighting/world_mirror.glsl"
#include "visibility/bayer.glsl"
#include "visibility/points.glsl"

#define LOBE_CORE 0.92  // the share of the lobe that rays sample; its far tail would be noise

// The light along a ray, and in w whether that is the world's own instead. Glossy metal and the
// ground send the ray on to the world.
vec4 reflection(Hit hit, vec3 direction, float roughness)
{
  vec3 light = vec3(0.0);
  vec3 tint = vec3(1.0);
  bool is_open = hit.kind != HIT;
  if (!is_open) {
    vec4 lit = textureLod(card_light, hit.uv, 0.0) / hit.cover;
    vec4 finish = min(textureLod(card_finish, hit.uv, 0.0) / hit.cover, 1.0);
    float gloss = min(lit.a, 1.0) * (1.0 - smoothstep(0.6, 1.0, hit.roughness));
    light = lit.rgb * shadows.cards.z * (1.0 - gloss * finish.a);
    tint = gloss * mix(vec3(0.04), finish.rgb, finish.a);
    direction = reflect(direction, hit.normal);
    roughness = min(max(1.7 * roughness, hit.roughness), 1.0);  // a curved mirror spreads the rays
  }
#ifdef HAS_GROUND
  vec2 spot = hit.place.xy + direction.xy * ((shadows.ground.w - hit.place.z) / min(direction.z, -1e-9));
  vec2 inside = min(spot - shadows.ground_box.xy, shadows.ground_box.zw - spot);
  if (direction.z < 0.0 && hit.place.z > shadows.ground.w && min(inside.x, inside.y) > 0.0) {
    vec2 uv = ground_card_uv(spot);
    vec4 finish = textureLod(card_finish, uv, 0.0);
    float rough = textureLod(card_normals, uv, 0.0).w;
    vec4 lit = textureLod(ground_colors, ground_uv(spot), 0.0);
    vec3 F0 = mix(vec3(0.04), finish.rgb, finish.a);
    vec3 F = mix(F0, max(vec3(1.0 - rough), F0), fifth_power(1.0 + direction.z));
    light += tint * (1.0 - F) * finish.rgb * (1.0 - finish.a) * lit.rgb * shadows.cards.z;
    tint *= F * lit.a;
    direction.z = -direction.z;
    roughness = max(roughness, rough);
    is_open = false;
  }
#endif
  return is_open ? vec4(0.0, 0.0, 0.0, 1.0) : vec4(light + tint * mirrored_world(direction, roughness), 0.0);
}

void main()
{
  ivec2 texel = ivec2(gl_FragCoord.xy);
  vec4 point = texelFetch(receiver_points, texel, 0);
  vec4 finish = texelFetch(receiver_finish, texel, 0);
  vec4 lie = texelFetch(receiver_normals, texel, 0);
  vec4 seen = texelFetch(receiver_sky, texel, 0);
  vec4 extra = texelFetch(receiver_extra, texel, 0);  // as `visibility/resolve.frag` names it
  vec3 flat_normal = normalize(normal_of(point));
  vec3 n = dot(lie.xyz, flat_normal) > 0.3 ? normalize(lie.xyz) : flat_normal;  // a closed crack has its own
  vec3 v = push_backward.w > 0.0 ? -normalize(point.xyz) : push_backward.xyz;

  vec3 blockers = blockers_light(point.xyz, flat_normal, finish, seen, extra.x);
  out_first = vec4(in_units(shadows.ground.rgb * extra.x + blockers * seen.a), 0.0);

  float meets = min(meets_ground(point.xyz, reflect(-v, n), lie.w), 4.0 * extra.w);
  blockers *= 1.0 - 0.5 * finish.a * seen.a;  // empirical: the cards light metal as if it were matte
  vec4 wide = vec4(mix(blockers, shadows.ground.rgb * extra.z * meets, extra.y), extra.y * (1.0 - meets));
  out_third = vec4(in_units(wide.rgb), wide.a);
  // The cards are too coarse and too bright for the inside of a small hollow.
  float is_deep = smoothstep(0.6, 0.85, seen.a) * smoothstep(0.1, 0.3, lie.w);
  float is_rough = smoothstep(0.6, 1.0, lie.w / mix(0.3, 0.8, finish.a));
  float traced = (1.0 - is_rough) * (1.0 - is_deep) * trust_in_cards(seen, extra.x);
  traced *= 1.0 - shadows.cards.w;  // each clear layer would repeat the cards' coarse edges
  float rank = bayer_rank(texel + ivec2(push_corner), 2);
  vec3 direction = glossy_direction(n, v, lie.w, rank, 16.0, LOBE_CORE);
  direction -= 2.0 * n * min(dot(direction, n), 0.0);
  Hit hit = trace(point.xyz, flat_normal, direction, traced > 0.0);
  vec4 found = reflection(hit, direction, max(lie.w, 0.08));
  found.rgb *= mix(1.0, min((1.0 - seen.a) * 1.3, 1.0), smoothstep(0.15, 0.35, lie.w));
  vec4 result = mix(wide, found, hit.kind == LOST ? 0.0 : traced);
  out_second = vec4(in_units(result.rgb), result.a);
}
