// Runs one material at the hits that `queue` names, with their rays and their `Part`.
// It writes the `page` that is asked for, as `Page` in `render/tracing/wavefront.py` lists them.
#include "tracing/bsdf/guide.glsl"
#ifdef HAS_SUBSURFACE_SCATTERING
#include "tracing/bsdf/subsurface.glsl"
#endif

#define PAGE_GUIDE 0
#define PAGE_SHADOW 1
#define PAGE_LOBE 2

void write_guide(Surface surface, Point point)
{
  Guide guide = guide_of(surface, point);
  out_0 = vec4(place.position, guide.coat);
  out_1 = vec4(guide.normal, guide.roughness);
  out_2 = vec4(max(surface.transparency, 0.0), ROW(scene, place.row + 3).z);
  out_3 = vec4(guide.diffuse, place.reach);
  out_4 = vec4(guide.specular, guide.difficulty);
  out_5 = vec4(surface.emission, guide.coat_roughness);
}

// One lobe stands for all, or else the path goes straight on.
void write_lobe(Surface surface, Point point, bool may_pass, float ray_density, int part)
{
  vec3 through = may_pass ? max(surface.transparency, 0.0) : vec3(0.0);
  float total = largest(through);
  for (int i = 0; i < SHADED_LOBES; i++) {
    total += max(surface.lobes[i].weight, 0.0);
  }
  float pick = random_pair(place.path, 1).x * total - largest(through);
  bool passes = pick < 0.0;
  Lobe lobe = surface.lobes[0];
  for (int i = 1; i < SHADED_LOBES; i++) {
    pick -= max(surface.lobes[i - 1].weight, 0.0);
    if (pick >= 0.0 && surface.lobes[i].weight > 0.0) {
      lobe = surface.lobes[i];
    }
  }
  // Rays were aimed at this glow too, with 1 / the area of its mesh light.
  float cosine = max(dot(point.face_normal, point.view), 1e-6);
  float aimed = ROW(scene, place.row + 5).z * place.reach * place.reach / cosine;
  float ratio = min(aimed / max(ray_density, 1e-15), 1e15);
#ifdef HAS_SUBSURFACE_SCATTERING
  if (part == PART_DIFFUSE && push_page == PAGE_LOBE && !passes) {
    walk_below(lobe, point);
  }
#endif
  out_0 = vec4(place.position, place.blur);
  out_1 = vec4(lobe.normal, lobe.roughness);
  out_2 = vec4(point.face_normal, point.facing);
  out_3 = vec4(passes ? through / largest(through) : lobe.color, lobe.metallic);
  out_4 = vec4(lobe.ior, lobe.specular, lobe.transmission, passes ? -total : total);
  out_5 = vec4(surface.emission / (1.0 + ratio * ratio), 0.0);
  WRITE_EXTRAS
}

void main()
{
  int slot = this_slot();
  if (is_outside_span(slot)) {
    discard;
  }
  vec4 job = ROW(queue, slot);
  int source = int(job.y);
  vec4 ray = SLOT(directions, source);
  int kind = int(SLOT(states, source).w);
  kind = push_page == PAGE_SHADOW ? (kind & ~(RAY_KINDS | PATH_SINGULAR)) | RAY_SHADOW : kind;
  Point point = enter_hit(SLOT(hits, int(job.x)), SLOT(origins, source), normalize(ray.xyz), kind);
  Surface surface = material(point);
  if (push_page < PAGE_LOBE) {
    write_guide(surface, point);
  }
  else {
    write_lobe(surface, point, (kind & RAY_CAMERA) == 0, abs(ray.w), int(job.z));
  }
}
