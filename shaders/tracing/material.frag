// Runs one material at those hits that are its own, and writes the `Page` that is asked for.
#include "tracing/bsdf/summary.glsl"
#ifdef HAS_SUBSURFACE_SCATTERING
#include "tracing/bsdf/subsurface.glsl"
#endif

// One lobe stands for all, or else the path goes straight on.
void write_lobe(Surface surface, Point point)
{
  // The camera goes through its layers one by one.
  bool may_pass = (interaction.bits & RAY_CAMERA) == 0;
  float skipped = may_pass ? load_mesh_part(scene, interaction.part).skipped : 0.0;
  vec3 through = may_pass ? max(surface.transparency - skipped, 0.0) : vec3(0.0);
  float total = largest(through);
  for (int i = 0; i < SHADED_LOBES; i++) {
    total += max(surface.lobes[i].weight, 0.0);
  }
  float pick = random_pair(interaction.sample_index, 1).x * total - largest(through);
  bool passes = pick < 0.0;
  Lobe lobe = surface.lobes[0];
  for (int i = 1; i < SHADED_LOBES; i++) {
    pick -= max(surface.lobes[i - 1].weight, 0.0);
    if (pick >= 0.0 && surface.lobes[i].weight > 0.0) {
      lobe = surface.lobes[i];
    }
  }
  PathVertex it;
  it.emission = surface.emission;
  it.emissive_pdf = interaction.placement.emissive_pdf * interaction.t * interaction.t /
                    max(dot(point.face_normal, point.view), 1e-6);
#ifdef HAS_SUBSURFACE_SCATTERING
  if ((interaction.bits & PATH_ONLY_DIFFUSE) != 0 && push_page == PAGE_VERTEX && !passes) {
    walk_below(lobe, point);
  }
#endif
  it.position = interaction.position;
  it.error = interaction.error;
  it.face_normal = point.face_normal;
  it.facing = point.facing;
  it.normal = lobe.normal;
  it.roughness = lobe.roughness;
  it.color = passes ? through / largest(through) : lobe.color;
  it.metallic = lobe.metallic;
  it.ior = lobe.ior;
  it.specular = lobe.specular;
  it.transmission = lobe.transmission;
  it.weight = (passes ? -total : total) / max(1.0 - skipped, 1e-9);
  write_path_vertex(it);
  WRITE_EXTRAS
}

void main()
{
  Hit hit = hits_at(HERE);
  if (IS_OUTSIDE_SPAN || hit.program != push_program) {
    discard;
  }
  Point point = enter_hit(hit, rays_at(HERE));
  Surface surface = material(point);
  if (push_page == PAGE_SUMMARY) {
    write_summary(summary_of(surface, point));
  }
  else {
    write_lobe(surface, point);
  }
}
