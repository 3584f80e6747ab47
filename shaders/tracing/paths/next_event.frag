// Next-event estimation: samples the lights at each vertex, and traces the shadow rays.
// With DEFERS_SHADOWS it takes one sample, and leaves to `shadow.frag` a ray that needs a material.
#include "tracing/paths/vertex.glsl"
#include "tracing/paths/sample_lights.glsl"
#include "tracing/paths/roulette.glsl"
#include "tracing/pixels.glsl"

void main()
{
  Hit hit = hits_at(HERE);
  if (IS_ANOTHERS(hit)) {
    discard;
  }
  Ray ray = rays_at(HERE);
  PathVertex here = vertices_at(HERE);
  Bsdf bsdf = bsdf_at(here, ray);
  vec2 parts = parts_of(ray) * vec2(1.0, float(!is_mirror(bsdf)));
  vec2 probabilities = part_probabilities(bsdf, ray);
  vec2 shares = probabilities * parts;
  int count = (ray.bits & RAY_CAMERA) == 0 ? 1 : parts.x > 0.0 ? push_light_samples.x : push_light_samples.y;

  // Each sample takes a light in proportion to what it is likely to give; -1 is the world.
  float world_guide = 0.0;
#ifdef HAS_BRIGHT_WORLD
  world_guide = luminance(world_bright_guide(bsdf.normal));
#endif
  float total = PI * (bsdf.is_two_sided || parts.x == 0.0 ? world_bright_mean() : world_guide);
  vec4 weights = vec4(total);
  vec4 chosen = vec4(-1.0);
#if defined(HAS_LAMPS) || defined(HAS_MESH_LIGHTS)
  vec4 picks = vec4(0.0);
  int light_index = 0;
  do {
    if ((light_index & 15) == 0) {  // stretching uses up a pick's bits
      int fresh = light_index == 0 ? ray.sample_index : int(hashed(hashed(uint(ray.sample_index)) + uint(light_index)));
      picks = fract(vec4(0.0, 1.0, 2.0, 3.0) / float(count) + random_pair(fresh, 2).x);
    }
    vec4 towards;
    float weight = luminance(light_estimate(light_at(light_index), here.position, towards));
    weight *= importance(bsdf, shares, towards);
    bvec4 is_taken = greaterThan(takes(weight, total, picks), vec4(0.0));
    chosen = mix(chosen, vec4(float(light_index)), is_taken);
    weights = mix(weights, vec4(weight), is_taken);
  } while (++light_index < load_scene_header(scene, 0).light_count);
#endif

  Direct direct = NO_DIRECT;
  Ray shadow = ray;
  shadow.origin = here.position;
  Hit pending = NO_HIT;
  float pixel = pixel_width_at(distance(here.position, camera.eye));
  int k = 0;
  do {
    int index = ray.sample_index * count + k;
    vec2 u = random_pair(index, 3);
    vec2 more = random_pair(index, 7);
    LightSample found;
    found.direction = bsdf.normal;
    found.light = vec3(0.0);
    found.t = found.pdf = found.cosine = 1.0;
    float weight = 1.0;
    float resampling = 1.0;
    int rays = RAY_KINDS;
    Hit emitter = NO_HIT;
    emitter.program = NO_HIT_MISS;
#ifdef HAS_BRIGHT_WORLD
    found = sample_world(bsdf, shares, u, more.x, resampling);
    // Dividing by this cancels the noise of the world's light (Heitz and others 2018).
    if (chosen.x < 0.0 && (ray.bits & PATH_ONLY_DIFFUSE) != 0 && world_guide > 0.0 && !bsdf.is_two_sided) {
      weight = (luminance(found.light) * max(dot(bsdf.normal, found.direction), 0.0) / PI + 0.02 * world_bright_mean()) / world_guide;
    }
#endif
#if defined(HAS_LAMPS) || defined(HAS_MESH_LIGHTS)
    Light light = light_at(max(int(chosen.x), 0));
    rays = chosen.x >= 0.0 ? light.rays : rays;
#endif
#ifdef HAS_LAMPS
    if (chosen.x >= 0.0) {
      found = sample_lamp(light, here.position, u);
    }
#endif
#ifdef HAS_MESH_LIGHTS
    if (chosen.x >= 0.0 && light.kind == MESH_LIGHT) {
      found = sample_mesh(bsdf, shares, light, here.position, u, more, emitter);
    }
#endif
    vec3 l = found.direction;
    float side = dot(here.face_normal, l);
    bool casts_shadow = (rays & RAY_SHADOW) != 0;
    vec4 diffuse = eval_diffuse(bsdf, l) * float((rays & RAY_DIFFUSE) != 0);
    vec4 specular = eval_specular(bsdf, l) * float((rays & (side < 0.0 && bsdf.is_two_sided ? RAY_TRANSMISSION : RAY_GLOSSY)) != 0);
    // Diffuse rays leave the world's bright part to this kernel.
    vec2 bsdf_pdfs = probabilities * vec2(chosen.x < 0.0 ? 0.0 : diffuse.w, specular.w) * float(casts_shadow);
    vec3 scattered = parts.x * diffuse.rgb * mis_weight(found.pdf, bsdf_pdfs.x) +
                     parts.y * specular.rgb * mis_weight(found.pdf, bsdf_pdfs.y);
    vec3 light_in = vec3(0.0);
    if (weights.x > 0.0 && here.weight > 0.0) {
      light_in = ray.throughput * scattered * found.light * (here.weight * total / (weights.x * float(count)));
      light_in *= exp(-ray.absorption * (found.t < FAR && side > 0.0 ? found.t : 0.0));
    }
    // The clamp takes as much as from Cycles, whose samples are not resampled.
    if ((ray.bits & RAY_CAMERA) == 0 && chosen.x < 0.0) {
      light_in = resampling * clamped(light_in / max(resampling, 1e-9));
    }

    shadow.direction = l;
    shadow.t_min = ray_offset(here, l);
    shadow.bits = RAY_SHADOW | (ray.bits & (PATH_FROM_CATCHER | PATH_SCATTERED | -PATH_BOUNCE));
    // Where smooth shading lights a facet that faces away, the mesh must not shade itself.
    if (side < 0.0 && dot(bsdf.normal, l) > 0.0) {
      shadow.bits |= here.facing > 0.0 ? SHADOW_PASSES_BACKS : SHADOW_PASSES_FRONTS;
    }
    // It stops short of the light by no more than rounding asks for.
    float margin = 2e-6 * (found.t + largest(abs(here.position))) / max(found.cosine, 0.01);
    direct.t_max = casts_shadow && largest(abs(light_in)) > 0.0 ? found.t - margin : 0.0;
    pending = intersect_shadow(shadow, direct.t_max);
    float penumbra = t_occluder * inversesqrt(clamp(found.pdf, 1.0, 1e12));
    direct.crispness += pixel / (pixel + penumbra / CRISP_BLUR) / float(count);
    direct.light += pending.instance >= NO_HIT_MISS ? light_in * transmittance : vec3(0.0);
    direct.unshadowed += average(light_in);
    direct.weight += weight / float(count);
    direct.is_unfinished = direct.is_unfinished || pending.instance == NO_HIT_UNFINISHED;
#ifdef DEFERS_SHADOWS
    if (emitter.program >= 0 && direct.t_max > 0.0 && pending.instance != NO_HIT_UNFINISHED) {
      emitter.t = shadow.t_min;
      pending = emitter;
      shadow.bits |= SHADOW_TO_TEXTURED;
    }
#endif
    chosen = chosen.yzwx;
    weights = weights.yzwx;
  } while (++k < count);
  write_direct(direct);
#ifdef DEFERS_SHADOWS
  write_ray(shadow);
  write_hit(pending);
#endif
}
