// The world's light on a surface, as the baked light times the share of it that arrives (Heitz,
// Hill and McGuire, 2018), plus what the ground and the subject bounce back.
#include "lib/lamp.glsl"
#include "lighting/direct.glsl"
#include "lighting/world_mirror.glsl"
#include "lighting/world_shade.glsl"
#include "surface/response.glsl"

#ifdef HAS_LAMPS
// The highlight of a lamp with a size is that of its point nearest to the mirror direction (Karis,
// 2013), dimmed by as much as that widens it.
vec3 sized_lamp_reflectance(Response r, vec3 gain, Point point, Lamp lamp, vec3 l, vec2 terms)
{
  float away = lamp.position.w == SUN ? 1.0 : max(distance(lamp.position.xyz, point.from_eye), 1e-20);
  float radius = min(lamp.shadow.w / away, 1.0);
  vec3 aside = reflect(-point.view, r.normal) - l;
  vec3 nearest = normalize(l + aside * min(radius / max(length(aside), 1e-9), 1.0));
  r.roughness = max(r.roughness, 0.1 * sqrt(radius));
#ifdef HAS_WORLD_SUN
  // It must fill the gap that `mirrored_world` leaves.
  r.roughness = max(r.roughness, lamp.position.w == SUN ? SUN_BLUR : 0.0);
#endif
  float lobe = max(r.roughness * r.roughness, 1e-6);
  float spread = 0.5 * radius / lobe;
  float share = 1.0 / (1.0 + spread * (0.5 * PI + spread / max(r.NoV, 0.2)));
  return lamp_reflectance(r, gain, point.view, l, terms * vec2(1.0, 0.0)) +
         lamp_reflectance(r, gain, point.view, nearest, terms * vec2(0.0, share));
}
#endif

// The radiance that the diffuse and the specular term each reflect.
void arriving_light(Response r, Point point, Shade shade, out vec3 diffuse, out vec3 specular)
{
  vec3 axis = reflect(-point.view, r.normal);
  vec3 mirrored = mirrored_world(axis, r.roughness);
  diffuse = environment_diffuse(r.normal) * shade.open + shade.bounce;
  specular = mirrored * shade.open + shade.bounce;
#ifdef FROM_CARDS
  float meets = meets_ground(point.from_eye, axis, r.roughness);
  specular = mix(specular, min(shadows.ground.rgb, 2.0 * diffuse), meets);
#else
  vec3 narrow = mirrored * shade.mirror.a + shade.mirror.rgb;
  specular = mix(narrow, specular, smoothstep(0.35, 0.9, r.roughness));
#endif
}
