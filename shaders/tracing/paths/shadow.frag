// Takes a shadow ray on from a see-through surface, or first from a textured emitter, whose
// material has just been asked.
#include "tracing/bvh.glsl"

void main()
{
  if (IS_OUTSIDE_SPAN) {
    discard;
  }
  Direct direct = directs_at(HERE);
  Hit hit = hits_at(HERE);
  Ray ray = rays_at(HERE);
  Summary surface = summaries_at(HERE);
  bool is_pending = hit.program >= 0 && earlier_at(HERE).program >= 0;
  if (is_pending) {
    bool is_emitter = push_is_later == 0 && (ray.bits & SHADOW_TO_TEXTURED) != 0;
    direct.light *= is_emitter ? surface.emission : surface.transparency;
    direct.unshadowed *= is_emitter ? average(surface.emission) : 1.0;
  }
  ray.t_min = past(hit.t) * (1.0 + 2e-5);
  hit = intersect_shadow(ray, is_pending && largest(abs(direct.light)) > 0.0 ? direct.t_max : 0.0);
  direct.light = hit.instance >= NO_HIT_MISS ? direct.light : vec3(0.0);
  direct.is_unfinished = direct.is_unfinished || hit.instance == NO_HIT_UNFINISHED;
  Choice choice = NO_CHOICE;
  choice.passes = int(hit.program >= 0);
  write_direct(direct);
  write_hit(hit);
  write_choice(choice);
}
