// Follows the rays that `queue` names to their next surface, and gathers the light that they meet
// on the way. A direction's w is how far a camera ray may go, and for other rays the density with
// which they were drawn: negative if by a diffuse lobe.
#include "tracing/lights.glsl"
#include "tracing/traverse.glsl"
#include "tracing/world.glsl"

void main()
{
  int slot = this_slot();
  if (is_outside_span(slot)) {
    discard;
  }
  int source = int(ROW(queue, slot).x);
  vec3 origin = SLOT(origins, source).xyz;
  vec4 ray = SLOT(directions, source);
  vec4 state = SLOT(states, source);
  int kind = int(state.w);
  bool is_camera = (kind & RAY_CAMERA) != 0;
  vec3 direction = normalize(ray.xyz);
  Hit hit = traverse(origin, direction, length(ray.xyz), is_camera ? ray.w : FAR, kind, false, 0.0, -1);

  float density = is_camera ? FAR : abs(ray.w);
  float dim_share;
  vec4 sky = world_radiance(direction, dim_share);
  float bright_share = ray.w < 0.0 ? 0.0 : share_of_first(density, sky.w);
  vec3 unblocked = sky.rgb * mix(bright_share, 1.0, dim_share);
  vec3 before_hit = vec3(0.0);
  for (int index = 0; index < lamp_count(); index++) {
    Light lamp = light_at(index);
    LightSample met = meet_lamp(lamp, origin, direction);
    bool counts = (lamp.rays & kind & RAY_KINDS) != 0 && met.reach > length(ray.xyz);
    // A lamp that casts no shadow is left to the rays that are aimed at it.
    counts = counts && (is_camera || (lamp.rays & RAY_SHADOW) != 0 || (kind & PATH_SINGULAR) != 0);
    vec3 light = counts ? met.light * (met.density * share_of_first(density, met.density)) : vec3(0.0);
    unblocked += light;
    before_hit += met.reach < hit.t ? light : vec3(0.0);
  }
  out_hit = vec4(float(hit.instance), float(hit.triangle), hit.uv);
  out_light = vec4((hit.instance == MISS ? unblocked : before_hit) * state.rgb, program_at(hit));
  out_beyond = vec4(unblocked * state.rgb, hit.t);
}
