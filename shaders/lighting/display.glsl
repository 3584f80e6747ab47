// One term or input of the model, in place of the picture.

// Towards the lamp that gives the point most light; without any, over the camera's left shoulder.
vec3 key_direction(Point point)
{
  vec3 key = normalize(vec3(-1.0, 1.0, 1.0)) * mat3(frame.view_rotation);
#ifdef HAS_LAMPS
  float most = 0.0;
  for (int index = 0; index < int(lamps.count.x); index++) {
    vec3 l;
    vec3 light = lamp_irradiance(lamps.at[index], point.from_eye, l);
    key = light.r + light.g + light.b > most ? l : key;
    most = max(most, light.r + light.g + light.b);
  }
#endif
  return key;
}

vec3 displayed_term(Lobe lobe, Point point, float occlusion)
{
  Response r = respond(lobe, point.view);
  vec3 l = key_direction(point);
  vec4 h = half_vector(r.normal, point.view, l);
  float NoL = clamp(dot(r.normal, l), 0.0, 1.0);
#if defined(DISPLAY_D)
  return vec3(D_GGX(h.w, r.roughness));
#elif defined(DISPLAY_G)
  return vec3(4.0 * NoL * r.NoV * V_Schlick(r.NoV, NoL, lamp_k(r.roughness)));
#elif defined(DISPLAY_F)
#ifdef HAS_LAMPS
  float VoH = clamp(dot(point.view, h.xyz), 0.0, 1.0);
#else
  float VoH = r.NoV;  // the world's light comes from the mirror direction
#endif
  return mix(r.F0, vec3(r.F90), fifth_power(1.0 - VoH));
#elif defined(DISPLAY_NORMALS)
  return 0.5 * r.normal + 0.5;
#elif defined(DISPLAY_ROUGHNESS)
  return vec3(r.roughness);
#elif defined(DISPLAY_METALLIC)
  return vec3(clamp(lobe.metallic, 0.0, 1.0));
#else
  return vec3(occlusion);
#endif
}

// The share of the light that arrives, as a white matte surface would get it.
float visible_share(Point point)
{
  vec3 whole = environment_diffuse(point.normal) * PI;
  vec3 lit = whole;
#ifdef WORLD_SHADOWS
  Shade shade = world_shade(point);
  lit *= shade.open;
#endif
#ifdef HAS_LAMPS
  for (int index = 0; index < int(lamps.count.x); index++) {
    vec3 l;
    vec3 light = lamp_irradiance(lamps.at[index], point.from_eye, l);
    light *= max(dot(point.normal, l), 0.0);
    whole += light;
#ifdef WORLD_SHADOWS
    light *= lamp_share(shade, index, lamps.at[index], point, l);
#elif defined(HAS_SHADOWS)
    light *= lamp_visibility(lamps.at[index], point, l);
#endif
    lit += light;
  }
#endif
  return (lit.r + lit.g + lit.b) / max(whole.r + whole.g + whole.b, 1e-20);
}

vec3 radiance(Surface surface, Point point)
{
  float occlusion = surface.occlusion;
#ifdef DISPLAY_VISIBILITY
  occlusion *= visible_share(point);
#endif
  vec3 total = vec3(0.0);
  float weights = 1e-20;
  for (int i = 0; i < SHADED_LOBES; i++) {
    total += surface.lobes[i].weight * displayed_term(surface.lobes[i], point, occlusion);
    weights += surface.lobes[i].weight;
  }
  return total * (opacity_of(transmittance(surface, point.view)) / weights);
}
