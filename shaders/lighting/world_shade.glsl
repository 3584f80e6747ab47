// Finds a point's `Shade`: in the ground's maps, in the cards, or among the view's receivers.
#include "lighting/baked_world.glsl"
#include "lighting/bounces.glsl"
#include "lighting/shade.glsl"
#include "visibility/ground.glsl"

#if defined(ON_GROUND) || defined(FROM_GROUND_TOO)
Shade ground_shade(vec3 place)
{
  vec2 uv = ground_uv(place.xy);
  vec4 seen = textureLod(ground_sky, uv, 0.0);
  Shade shade = unshaded();
  shade.open = seen.rgb;
#ifdef HAS_SOFT_LAMPS
  shade.soft_lamps = textureLod(ground_lamps, uv, 0.0);
#endif
  // The sides that face a floor get about half of its light.
  vec3 albedo = 0.5 * shadows.albedo.rgb;
  vec3 light = albedo * with_bounces(environment_diffuse(vec3(0.0, 0.0, 1.0)) * seen.rgb, albedo, seen.a);
#if defined(AFTER_CARDS) || !defined(FOR_ANY_VIEW)
  light = found_or_guessed(textureLod(ground_bounce, uv, 0.0) * trust_in_cards(seen, 0.0), light, seen.a);
#endif
  shade.bounce = light * seen.a;
  return shade;
}
#endif

#if defined(ON_GROUND)
Shade world_shade(Point point)
{
  return ground_shade(point.from_eye);
}

#elif defined(FROM_CARDS)
#include "cards/cards.glsl"
#include "cards/shades.glsl"

#define HIDDEN 0.3  // empirical: the code of the light where no card sees

Shade world_shade(Point point)
{
  InCards at = in_cards(point.from_eye, 1.0);
  vec4 cosines = card_cosines(point.normal);
  vec4 is_back = step(cosines, vec4(0.0));
  mat4 texels = card_texels(card_shades, at, is_back);
  vec4 seen = vec4(texels[0].a, texels[1].a, texels[2].a, texels[3].a);
  vec4 before = (at.depth - seen) * shadows.card_spans * (1.0 - 2.0 * is_back);
  vec4 weights = card_weights(cosines, before);
  // What lies before the cards' surfaces is clear, or too thin for them, and has no shadow.
  float exposed = 0.002 * dot(step(0.0, before), cosines * cosines);
  float total = dot(weights, vec4(1.0)) + exposed + 0.0005;
  vec3 code = ((texels * weights).rgb + 0.5 * exposed + HIDDEN * 0.0005) / total;

  vec3 whole = environment_diffuse(point.normal);
  vec3 light = decoded_shade(code, whole);
  Shade shade = unshaded();
  shade.open = min(light / max(whole, 1e-30), 1.0);
  shade.bounce = max(light - whole, 0.0);
#ifdef HAS_SOFT_LAMPS
  shade.soft_lamps = (card_texels(card_lamps, at, is_back) * weights + exposed) / total;
#endif
#ifdef FROM_GROUND_TOO
  Shade of_ground = ground_shade(point.from_eye);
  if (is_on_ground(point.from_eye, point.face_normal)) {
    shade = of_ground;
  }
#endif
  return shade;
}

#else
#include "visibility/points.glsl"

#define CRACK 0.8  // empirical: the share of the light that a crack hides

// A joint bilateral upsampling. With no receiver near, nothing is blocked.
Shade world_shade(Point point)
{
  vec4 clip = shadows.projection * vec4(point.from_eye, 1.0);
  ivec2 size = textureSize(receiver_points, 0);
  vec2 at = (clip.xy / clip.w * 0.5 + 0.5) * vec2(size) - 0.5;
  vec2 first = floor(at + 0.008);  // at a receiver's centre, rounding must not choose the four
  float slack = 0.5 * (shadows.pixel.x + shadows.pixel.y * clip.w);
  float total = 1e-20;
  Shade shade = unshaded();
  shade.open *= total;
  shade.mirror *= total;
  shade.soft_lamps *= total;
  float sunk = 1.0;
  int i = 0;
  do {
    vec2 corner = first + vec2(float(i & 1), float(i >> 1));
    ivec2 texel = clamp(ivec2(corner), ivec2(0), size - 1);
    vec2 share = 1.01 - abs(at - corner);
    vec4 other = texelFetch(receiver_points, texel, 0);
    // A neighbour that lies deeper may be in a groove, whose dark must not spread.
    float room = dot(other.xyz - point.from_eye, point.normal) < 0.0 ? 0.15 * slack : slack;
    float weight = share.x * share.y * same_surface(point.from_eye, point.normal, other, room);
    shade.open += weight * texelFetch(receiver_sky, texel, 0).rgb;
    shade.bounce += weight * texelFetch(receiver_bounce, texel, 0).rgb;
    shade.mirror += weight * texelFetch(receiver_mirror, texel, 0);
#ifdef HAS_SOFT_LAMPS
    shade.soft_lamps += weight * texelFetch(receiver_lamps, texel, 0);
#endif
    total += weight;
    sunk = min(sunk, other.w < 0.0 ? 0.0 : dot(other.xyz - point.from_eye, normal_of(other)) / slack);
  } while (++i < 4);
  // A point that lies below all its neighbours, and is like none, is in a crack between them.
  float crack = CRACK * clamp(40.0 * sunk, 0.0, 1.0) * (1.0 - smoothstep(0.02, 0.2, total));
  crack *= 1.0 - shadows.cards.w;  // a clear layer may just lie behind another
  float scale = (1.0 - crack) / total;
  shade.open *= scale;
  shade.bounce *= scale * shadows.cards.z;
  shade.mirror *= scale * vec4(shadows.cards.zzz, 1.0);
  shade.soft_lamps /= total;
  return shade;
}
#endif
