// What the visibility bake found at a point.
#include "visibility/ground.glsl"
#include "visibility/points.glsl"
#ifdef HAS_SHARP_LAMPS
#include "lighting/visibility.glsl"
#endif

#define CRACK 0.8  // empirical: the share of the light that a crack hides

struct Shade {
  vec3 open;  // the share of the world's irradiance that arrives, without its sun's
  float blocked;  // the share of the hemisphere, by cosine, that the subject hides
  float ground;  // the ground's light map, over the hemisphere, by cosine
  float mirror_open;  // the share of the specular lobe that the subject does not hide
  float mirror_ground;  // the ground's light map, where that lobe meets it
  float mirror_meets;  // the share of its open part that does
  vec4 soft_lamps;  // the share of each soft lamp that is seen
};

Shade world_shade(Point point)
{
  vec4 soft = vec4(0.0);
#ifdef ON_GROUND
#ifdef HAS_SOFT_LAMPS
  soft = textureLod(receiver_lamps, ground_uv(point.from_eye.xy), 0.0);
#endif
  vec4 shares = textureLod(receiver_sky, ground_uv(point.from_eye.xy), 0.0);
  vec4 extra = vec4(0.0);
#else
  // A joint bilateral upsampling. With no receiver near, nothing is blocked.
  vec4 clip = shadows.projection * vec4(point.from_eye, 1.0);
  ivec2 size = textureSize(receiver_points, 0);
  vec2 at = (clip.xy / clip.w * 0.5 + 0.5) * vec2(size) - 0.5;
  vec2 first = floor(at + 0.008);  // at a receiver's centre, rounding must not choose the four
  float slack = 0.5 * (shadows.pixel.x + shadows.pixel.y * clip.w);
  float total = 1e-20;
  vec4 shares = vec4(total, total, total, 0.0);
  vec4 extra = vec4(0.0, total, 0.0, 0.0);
  soft = vec4(total);
  float sunk = 1.0;
  for (int i = 0; i < 4; i++) {
    vec2 corner = first + vec2(float(i & 1), float(i >> 1));
    ivec2 texel = clamp(ivec2(corner), ivec2(0), size - 1);
    vec2 share = 1.01 - abs(at - corner);
    vec4 other = texelFetch(receiver_points, texel, 0);
    // A neighbour that lies deeper may be in a groove, whose dark must not spread.
    float room = dot(other.xyz - point.from_eye, point.normal) < 0.0 ? 0.15 * slack : slack;
    float weight = share.x * share.y * same_surface(point.from_eye, point.normal, other, room);
    shares += weight * texelFetch(receiver_sky, texel, 0);
    extra += weight * texelFetch(receiver_extra, texel, 0);
#ifdef HAS_SOFT_LAMPS
    soft += weight * texelFetch(receiver_lamps, texel, 0);
#endif
    total += weight;
    sunk = min(sunk, other.w < 0.0 ? 0.0 : dot(other.xyz - point.from_eye, normal_of(other)) / slack);
  }
  shares /= total;
  extra /= total;
  soft /= total;
  // A point that lies below all its neighbours, and is like none, is in a crack between them.
  float crack = CRACK * clamp(40.0 * sunk, 0.0, 1.0) * (1.0 - smoothstep(0.02, 0.2, total));
  shares = mix(shares, vec4(0.0, 0.0, 0.0, 1.0), crack);
  extra.xy *= 1.0 - crack;
#endif
  Shade shade;
  shade.open = shares.rgb;
  shade.blocked = shares.a;
  shade.ground = extra.x;
  shade.mirror_open = extra.y;
  shade.mirror_ground = extra.z;
  shade.mirror_meets = extra.w;
  shade.soft_lamps = soft;
  return shade;
}

float lamp_share(Shade shade, int index, Lamp lamp, Point point, vec3 l)
{
  float share = 1.0;
#ifdef HAS_SHARP_LAMPS
  share = lamp_visibility(lamp, point, l);
#endif
#ifdef HAS_SOFT_LAMPS
  vec4 own = step(abs(shadows.soft_lamps - float(index)), vec4(0.5));
  share = mix(share, dot(own, shade.soft_lamps), dot(own, own));
#endif
  return share;
}

// What hides a point is taken to be lit as the point is, so the bounces are a geometric series.
vec3 with_bounces(vec3 light, vec3 albedo, float blocked)
{
  return light / (1.0 - min(albedo * blocked, 0.9));
}
