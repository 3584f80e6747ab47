// Follows the shadow rays that `queue` names, with the distance to begin at and the side of faces
// to pass. A direction's w is the distance to the light.
#include "tracing/traverse.glsl"

void main()
{
  int slot = this_slot();
  if (is_outside_span(slot)) {
    discard;
  }
  vec4 job = ROW(queue, slot);
  int source = int(job.x);
  vec4 ray = SLOT(directions, source);
  int kind = RAY_SHADOW | (int(SLOT(states, source).w) & CATCHER);
  float nearest = max(length(ray.xyz), job.y);
  Hit hit = traverse(SLOT(origins, source).xyz, normalize(ray.xyz), nearest, ray.w, kind, true, job.z, -1);
  out_hit = vec4(float(hit.instance), float(hit.triangle), hit.uv);
  out_light = vec4(hit.t, ray.w, 0.0, program_at(hit));
}
