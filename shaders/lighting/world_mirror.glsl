// What a specular lobe sees beyond the subject.
#include "lib/brdf.glsl"
#include "lighting/baked_world.glsl"

#define SUN_BLUR 0.1  // the least roughness at which the specular map holds the sun

// The share of a lobe that meets the ground, by how far its axis lies below the ground's far edge.
float meets_ground(vec3 place, vec3 axis, float roughness)
{
#ifdef HAS_GROUND
  vec2 edge = mix(shadows.ground_box.xy, shadows.ground_box.zw, step(0.0, axis.xy)) - place.xy;
  vec2 runs = abs(edge) / max(abs(axis.xy), 1e-6);
  float height = max(place.z - shadows.ground.w, 0.0);
  float width = 0.01 + 1.5 * roughness * roughness;
  return smoothstep(-width, width, -axis.z - height / max(min(runs.x, runs.y), 1e-20));
#else
  return 0.0;
#endif
}

// The world's sun shines as the first lamp. The harmonics are without it, but the specular map is not.
vec3 mirrored_world(vec3 axis, float roughness)
{
  vec3 mirrored = environment_specular(axis, roughness);
#ifdef HAS_WORLD_SUN
  vec3 l = lamps.at[0].axis_z.xyz;
  float blurred = sqrt(min(length(vec2(max(roughness * roughness, SUN_BLUR * SUN_BLUR), 0.3 * lamps.at[0].shadow.w)), 1.0));
  float lobe = 0.25 * D_GGX(half_vector(axis, axis, l).w, blurred) * max(dot(axis, l), 0.0);
  float sun = lamps.at[0].color.g * lobe * (1.0 + 2.0 * roughness * roughness);
  mirrored *= 1.0 - sun / max(sun + environment_diffuse(axis).g, 1e-20);
#endif
  return mirrored;
}
