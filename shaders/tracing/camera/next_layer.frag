// Compacts the camera's rays that pass through what they have hit.
#include "tracing/scan/source.glsl"

void main()
{
  if (IS_OUTSIDE_SPAN) {
    discard;
  }
  ivec2 source = texel_of(source_of(slot_of(HERE)).x);
  Ray ray = rays_at(source);
  ray.throughput *= summaries_at(source).transparency;
  ray.t_min = past(hits_at(source).t);
  ray.bits |= PATH_STRAIGHT;
  write_ray(ray);
  write_camera_sample(samples_at(source));
}
