// The light that comes to a receiver from what blocks the world's.
#include "cards/rays.glsl"
#include "lib/constants.glsl"
#include "lighting/baked_world.glsl"
#include "lighting/bounces.glsl"
#include "visibility/ground.glsl"

#define SUNLIT_SHARE 0.15  // empirical: the sun's mean cosine on what hides a point

// What `bounce.frag` found around a point.
vec4 bounce_rays_at(vec3 place, vec3 n)
{
  InCards at = in_cards(place, 1.0);
  Spans spans = spans_at(at);
  vec4 cosines = card_cosines(n);
  vec4 is_back = step(cosines, vec4(0.0));
  vec4 seen = spans.front * (1.0 - is_back) + spans.back * is_back;
  vec4 weights = card_weights(cosines, 0.5 * (at.depth - seen) * shadows.card_spans);
  vec4 x = (clamp(at.u, 0.0, 1.0) + vec4(0.0, 1.0, 2.0, 3.0)) * 0.2;
  vec4 y = (clamp(at.v, 0.0, 1.0) + is_back) * 0.5;
  mat4 found = mat4(textureLod(card_bounce, vec2(x.x, y.x), 0.0),
                    textureLod(card_bounce, vec2(x.y, y.y), 0.0),
                    textureLod(card_bounce, vec2(x.z, y.z), 0.0),
                    textureLod(card_bounce, vec2(x.w, y.w), 0.0));
  return found * weights / (dot(weights, vec4(1.0)) + 0.02);
}

// Their mean radiance. `finish` is the point's colour and how metallic it is. `seen` and `ground`
// are as `visibility/resolve.frag` writes them.
vec3 blockers_light(vec3 place, vec3 n, vec4 finish, vec4 seen, float ground)
{
  vec3 direct = environment_diffuse(n) * seen.rgb + shadows.ground.rgb * ground;
  bool is_ground = is_on_ground(place, n);
  // The guess: they are often the point's own part, but never the ground. A mirror looks farther.
  vec3 albedo = mix(shadows.albedo.rgb, finish.rgb, is_ground ? 0.0 : 0.5 * (1.0 - finish.a));
  // They face the point, so their light is between that from ahead and that from behind.
  vec3 around = direct + 0.5 * (environment_diffuse(-n) - environment_diffuse(n)) * seen.rgb;
#ifdef HAS_WORLD_SUN
  around += lamps.at[0].color.rgb * (SUNLIT_SHARE / PI * seen.g);
#endif
  vec4 of_ground = textureLod(ground_bounce, ground_uv(place.xy), 0.0);
  vec4 found = (is_ground ? of_ground : bounce_rays_at(place, n)) * trust_in_cards(seen, ground);
  return found_or_guessed(found, albedo * with_bounces(around, albedo, seen.a), seen.a);
}
