// The world's light on a surface, as the baked light times the share of it that arrives (Heitz,
// Hill and McGuire, 2018), plus what the ground and the subject bounce back.
#include "lib/lamp.glsl"
#include "lighting/baked_world.glsl"
#include "lighting/world_shade.glsl"
#include "surface/response.glsl"

#define SUNLIT_SHARE 0.15  // empirical: the sun's mean cosine on what hides a point

#ifdef HAS_GROUND
// The share of a lobe that meets the ground, by how far its axis lies below the ground's far edge.
float meets_ground(vec3 place, vec3 axis, float roughness)
{
  vec2 edge = mix(shadows.ground_box.xy, shadows.ground_box.zw, step(0.0, axis.xy)) - place.xy;
  vec2 runs = abs(edge) / max(abs(axis.xy), 1e-6);
  float height = max(place.z - shadows.ground.w, 0.0);
  float width = 0.01 + 1.5 * roughness * roughness;
  return smoothstep(-width, width, -axis.z - height / max(min(runs.x, runs.y), 1e-20));
}
#endif

#ifdef HAS_LAMPS
// The roughness at which a point's highlight is about as wide as this lamp's.
float widened(float roughness, Lamp lamp, vec3 place)
{
  float away = lamp.position.w == SUN ? 1.0 : max(distance(lamp.position.xyz, place), 1e-20);
  return sqrt(min(length(vec2(roughness * roughness, 0.3 * lamp.shadow.w / away)), 1.0));
}
#endif

#ifdef HAS_WORLD_SUN
// How much of the specular map's light along `axis` is the sun's.
float suns_share(vec3 axis, float roughness)
{
  vec3 l = lamps.at[0].axis_z.xyz;
  float blurred = widened(max(roughness, 0.1), lamps.at[0], vec3(0.0));
  float lobe = 0.25 * D_GGX(half_vector(axis, axis, l).w, blurred) * max(dot(axis, l), 0.0);
  float sun = lamps.at[0].color.g * lobe * (1.0 + 2.0 * roughness * roughness);
  return sun / max(sun + environment_diffuse(axis).g, 1e-20);
}
#endif

// The radiance that the diffuse and the specular term each reflect.
void arriving_light(Response r, Point point, Shade shade, out vec3 diffuse, out vec3 specular)
{
  vec3 axis = reflect(-point.view, r.normal);
  vec3 mirrored = environment_specular(axis, r.roughness);
  // What hides a point is often its own part, but never the ground. A mirror looks farther.
  float own = abs(point.from_eye.z - shadows.ground.w) < shadows.pixel.z ? 0.0 : 0.5 - 0.3 * max(r.F0.r, r.F0.b);
  vec3 albedo = mix(shadows.albedo.rgb, min(r.albedo + r.F0, 1.0), own);
  vec3 ahead = environment_diffuse(r.normal);
  vec3 direct = ahead * shade.open + shadows.ground.rgb * shade.ground;
  // It faces the point, so its light is between that from ahead and that from behind.
  vec3 around = direct + 0.5 * (environment_diffuse(-r.normal) - ahead) * shade.open;
#ifdef HAS_WORLD_SUN
  // It shines as the first lamp. The harmonics are without it, but the specular map is not.
  mirrored *= 1.0 - suns_share(axis, r.roughness);
  around += lamps.at[0].color.rgb * (SUNLIT_SHARE / PI * shade.open.g);
#endif
  vec3 bounced = albedo * with_bounces(around, albedo, shade.blocked);
  diffuse = direct + bounced * shade.blocked;

  vec3 beyond = mirrored;
#ifdef HAS_GROUND
  vec3 ground = shadows.ground.rgb * shade.mirror_ground;
  float meets = min(meets_ground(point.from_eye, axis, r.roughness), 4.0 * shade.mirror_meets);
  beyond = mix(mirrored, ground, meets);
#endif
  vec3 narrow = mix(bounced, beyond, shade.mirror_open);
  vec3 wide = mirrored * shade.open + shadows.ground.rgb * shade.ground + bounced * shade.blocked;
  specular = mix(narrow, wide, smoothstep(0.35, 0.9, r.roughness));
}
