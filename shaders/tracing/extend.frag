// Finds each ray's closest hit, and the light of the lamps and the world along it.
#include "tracing/bvh.glsl"
#include "tracing/lights.glsl"
#include "tracing/world.glsl"

void main()
{
  Ray ray = rays_at(HERE);
  if (IS_OUTSIDE_SPAN || (push_is_camera == 0 && earlier_at(HERE).program < 0)) {
    discard;
  }
  bool is_camera = (ray.bits & RAY_CAMERA) != 0;
  float t_max = is_camera ? (camera.clip.y - camera.clip.x) / abs(dot(ray.direction, frame.backward.xyz)) : FAR;
  skip_key = hashed(uint(ray.sample_index)) + uint(push_seed);
  Hit hit = intersect(ray.origin, ray.direction, ray.t_min, largest(ray.throughput) > 0.0 ? t_max : 0.0, ray.bits, false, 0.0, -1);
  write_hit(hit);

  vec3 stored = world_stored(ray.direction, world.radiance);
  float bright_share = max(1.0 - world.threshold / max(luminance(stored), 1e-30), 0.0);
  float bright_weight = (ray.bits & PATH_FROM_DIFFUSE) != 0 ? 0.0 : mis_weight(ray.pdf, world_pdf(stored, (ray.bits & PATH_FROM_GLOSS) != 0));
  Incoming it;
  it.from_world = ray.throughput * stored * world.color * mix(1.0, bright_weight, bright_share);
  it.from_lamps = vec3(0.0);
  it.unshadowed_lamps = 0.0;
#ifdef HAS_LAMPS
  int index = 0;
  do {
    Light lamp = light_at(index);
    LightSample found = hit_lamp(lamp, ray.origin, ray.direction);
    bool counts = (lamp.rays & ray.bits & RAY_KINDS) != 0 && found.t > ray.t_min;
    // A lamp that casts no shadow is left to next-event estimation.
    counts = counts && (is_camera || (lamp.rays & RAY_SHADOW) != 0 || (ray.bits & PATH_SINGULAR) != 0);
    vec3 light = counts ? ray.throughput * found.light * (found.pdf * mis_weight(ray.pdf, found.pdf)) : vec3(0.0);
    it.unshadowed_lamps += average(light);
    if (found.t < hit.t || hit.instance == NO_HIT_MISS) {
      it.from_lamps += light * exp(-ray.absorption * (found.t < FAR ? found.t : 0.0));
    }
  } while (++index < load_scene_header(scene, 0).lamp_count);
#endif
  write_incoming(it);
}
