// Starts a ray for each row of `queue`: a place in clip space, the path's index, and how far along
// the ray to begin. A direction's length is the distance at which its ray begins.
#include "tracing/random.glsl"
#include "tracing/tables.glsl"

void main()
{
  int slot = this_slot();
  if (is_outside_span(slot)) {
    discard;
  }
  vec4 job = ROW(queue, slot);
  vec3 origin = vec3(0.0);
  vec3 direction = vec3(0.0, 0.0, -1.0);
  vec2 across = job.xy * camera.window.xy + camera.window.zw;
  if (frame.eye.w > 0.0) {
    direction.xy = across;
  }
  else {
    origin.xy = across;
  }
  vec2 aperture = on_disc(random_pair(job.z, 0)) * camera.lens.xy;
  origin.xy += aperture;
  direction.xy -= aperture / camera.lens.z;
  origin += direction * camera.clip.x;
  float depth = length(direction) * (camera.clip.y - camera.clip.x);
  mat3 to_world = transpose(mat3(frame.view_rotation));
  out_origin = vec4(to_world * origin + camera.eye.xyz, job.z);
  out_direction = vec4(normalize(to_world * direction) * max(job.w, 1e-12), depth);
  out_state = vec4(1.0, 1.0, 1.0, float(RAY_CAMERA));
}
