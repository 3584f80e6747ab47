// Lights each surface that the camera sees as if nothing were in the way, without noise.
#include "lib/brdf.glsl"
#include "tracing/lights.glsl"
#include "tracing/world.glsl"
#include "lighting/baked_world.glsl"

// A highlight whose lobe is widened by the light's size (Karis 2013).
float highlight(vec3 normal, vec3 v, vec4 towards, float roughness)
{
  float alpha = min(roughness * roughness + 0.5 * towards.w + 1e-3, 1.0);
  vec2 cosines = max(vec2(dot(normal, v), soft_cosine(normal, towards)), 0.0);
  return D_GGX(half_vector(normal, v, towards.xyz).w, sqrt(alpha)) *
         V_Schlick(cosines.x, cosines.y, 0.5 * alpha + 0.02) * cosines.y;
}

vec3 nowhere_zero(vec3 color)
{
  return max(color, 0.01 * largest(color));
}

#ifdef HAS_COATS
#define OF_COAT(reflection) (surface.coat * reflection)
#else
#define OF_COAT(reflection) 0.0
#endif

void main()
{
  if (IS_OUTSIDE_SPAN) {
    discard;
  }
  Ray ray = rays_at(HERE);
  Summary surface = summaries_at(HERE);
  vec3 v = -ray.direction;
  vec3 n = surface.normal;
  vec3 key = world_bright_guide(n);
  vec3 mirrored = surface.specular * environment_specular(reflect(-v, n), surface.roughness) +
                  OF_COAT(environment_specular(reflect(-v, n), surface.coat_roughness));
#ifdef HAS_LIGHTS
  int index = 0;
  do {
    vec4 towards;
    vec3 light = light_estimate(light_at(index), surface.position, towards);
    key += light * ((soft_cosine(n, towards) + 0.01) / PI);
    mirrored += light * (surface.specular * highlight(n, v, towards, surface.roughness) +
                         OF_COAT(highlight(n, v, towards, surface.coat_roughness)));
  } while (++index < load_scene_header(scene, 0).light_count);
#endif
  vec3 dim = world_stored(n, world.dim_irradiance) * world.color;
  vec3 glossy = nowhere_zero(surface.specular + surface.coat);
  mirrored += glossy * (0.02 * (key + dim + 0.5 * world.dim_mean * world.color) + 1e-6);
  // Seen in glass, nothing is where a mirror would show it.
  mirrored = surface.difficulty >= 1.0 ? glossy : mirrored;
  // Light also bounces where the world gives none.
  float fill = luminance(dim) / max(world.dim_mean * luminance(world.color), 1e-20) + 0.5;

  bool is_hit = hits_at(HERE).program >= 0;
  bool is_shown = is_hit && (surface.instance_bits & (INSTANCE_CATCHER | INSTANCE_HOLDOUT)) == 0;
  bool is_catcher = is_hit && !is_shown && (surface.instance_bits & INSTANCE_HOLDOUT) == 0;
  float through = average(ray.throughput);
  float coverage = max(through - average(ray.throughput * surface.transparency), 0.0);
  vec3 diffuse = nowhere_zero(surface.diffuse) * ray.throughput;
  Incoming incoming = incomings_at(HERE);
  vec3 none = vec3(0.0);
  Guides it;
  it.direct_diffuse = is_shown ? diffuse * nowhere_zero(key + 1e-6) : none;
  it.indirect_diffuse = is_shown ? diffuse * fill : none;
  it.direct_specular = is_shown ? nowhere_zero(mirrored) * ray.throughput : none;
  it.indirect_specular = is_shown ? glossy * ray.throughput : none;
  it.emission = incoming.from_lamps + (is_shown ? surface.emission * ray.throughput : none);
  it.alpha = is_shown ? coverage : 0.0;
  it.coverage = is_hit ? coverage : 0.0;
  it.catcher = is_catcher ? coverage : 0.0;
  it.normal = is_hit ? coverage * n : none;
  it.depth = is_hit ? coverage * dot(camera.eye - surface.position, frame.backward.xyz) : 0.0;
  it.difficulty = is_hit ? coverage * surface.difficulty : 0.0;
  it.roughness = is_hit ? coverage * (surface.coat > 0.0 ? min(surface.roughness, surface.coat_roughness) : surface.roughness) : 0.0;
  if (!is_hit) {
    it.emission = camera.shows_world ? incoming.from_lamps + incoming.from_world : none;
    it.alpha = camera.shows_world ? through : 0.0;
  }
  write_guides(it);
}
