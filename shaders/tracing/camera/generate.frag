// Makes the camera's rays that the pixels' plans ask for, from slot `push_first` of them on.
#include "tracing/pixels.glsl"
#include "tracing/random.glsl"
#include "tracing/scan/source.glsl"

int power_of_two_above(int count)
{
  return 1 << int(ceil(log2(max(float(count) - 0.25, 0.75))));
}

// A pixel's samples have consecutive indices, and so have those of a block of like pixels.
int first_index(ivec2 pixel, int count)
{
  return int((uint(morton_code(pixel + camera.corner)) * uint(power_of_two_above(count))) & 0xFFFFFFu);
}

// If there are fewer paths than samples, the first get them: they are the most evenly spread.
ivec2 paths_before(int index, int samples, ivec2 paths)
{
  return max(ivec2((vec2(paths * index) + 0.5) / float(samples)), min(ivec2(index), paths));
}

void main()
{
  if (IS_OUTSIDE_SPAN) {
    discard;
  }
  ivec2 source = source_of(push_first + slot_of(HERE));
  ivec2 pixel = pixel_at(source.x);
  Plan plan = plans_at(texel_of(source.x));
  ivec2 paths = ivec2(plan.diffuse_paths, plan.specular_paths);
  ivec2 before = paths_before(source.y, plan.samples, paths);
  CameraSample own;
  own.first_paths = ivec2(first_index(pixel, paths.x), first_index(pixel, paths.y)) + before;
  own.paths = paths_before(source.y + 1, plan.samples, paths) - before;
  write_camera_sample(own);

  Ray ray;
  ray.sample_index = first_index(pixel, plan.samples) + source.y;
  vec2 on_film = vec2(pixel) + 0.5 + ROW(offsets, power_of_two_above(plan.samples) - 1 + source.y).xy;
  vec2 across = (2.0 * on_film / vec2(camera.size) - 1.0) * camera.window.xy + camera.window.zw;
  bool is_perspective = frame.eye.w > 0.0;
  vec2 on_lens = on_disc(random_pair(ray.sample_index, 0)) * camera.aperture;
  vec3 direction = vec3((is_perspective ? across : vec2(0.0)) - on_lens / camera.focus, -1.0);
  vec3 origin = vec3((is_perspective ? vec2(0.0) : across) + on_lens, 0.0) + direction * camera.clip.x;
  ray.origin = origin * mat3(frame.view_rotation) + camera.eye;
  ray.direction = normalize(direction * mat3(frame.view_rotation));
  ray.bits = RAY_CAMERA;
  ray.throughput = vec3(1.0);
  ray.pdf = FAR;
  ray.absorption = vec3(0.0);
  ray.t_min = 0.0;
  write_ray(ray);
}
