// Starts paths at the camera's hits: all the diffuse ones, then the specular. See `add_paths.frag`.
#include "tracing/camera/parts.glsl"
#include "tracing/scan/source.glsl"

void main()
{
  if (IS_OUTSIDE_SPAN) {
    discard;
  }
  ivec2 source = source_of(push_chunk.x + slot_of(HERE));
  bool is_specular = source.x >= push_length;
  ivec2 texel = texel_of(is_specular ? source.x - push_length : source.x);
  Ray ray = rays_at(texel);
  Guides guides = guides_at(texel);
  CameraSample own = samples_at(texel);
  ivec2 specular = specular_paths(own, guides);
  ray.sample_index = source.y + (!is_specular ? own.first_paths.x : specular.x < specular.y ? specular.x : ray.sample_index);
  ray.bits = RAY_CAMERA | (guides.catcher > 0.0 ? PATH_FROM_CATCHER : is_specular ? PATH_ONLY_SPECULAR : PATH_ONLY_DIFFUSE);
  ray.throughput *= choices_at(texel).weight;
  write_ray(ray);
  write_hit(hits_at(texel));
}
