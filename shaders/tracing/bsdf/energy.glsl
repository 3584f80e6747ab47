// The light that facets keep and lose, from the table that `model/microfacet.py` computes.

// What single scattering gives back of white light: from a perfect reflector, that on average over
// all views, from a dielectric's reflection, and from glass in both directions.
vec4 ggx_albedos(float NoV, float roughness, float eta)
{
  float size = float(textureSize(albedos, 0).x);
  float slices = float(textureSize(albedos, 0).y) / size;  // the last is the sheen's
  float contrast = (eta - 1.0) / (eta + 1.0);
  float slice = clamp(0.5 + 0.5 * sign(contrast) * sqrt(abs(contrast)), 0.0, 1.0) * (slices - 2.0);
  vec2 at = 0.5 + vec2(sqrt(NoV), roughness) * (size - 1.0);
  float low = min(floor(slice), slices - 3.0);
  return mix(textureLod(albedos, vec2(at.x, at.y / slices) / size + vec2(0.0, low / slices), 0.0),
             textureLod(albedos, vec2(at.x, at.y / slices) / size + vec2(0.0, (low + 1.0) / slices), 0.0),
             slice - low);
}

// Further bounces between the facets return what one loses, tinted by each (Kulla and Conty 2017),
// in the shape of the first (Turquin 2019).
vec3 multiple_scattering_gain(vec2 albedo_and_mean, vec3 mean_fresnel)
{
  vec3 tint = mean_fresnel * albedo_and_mean.y / (1.0 - mean_fresnel * (1.0 - albedo_and_mean.y));
  return 1.0 + tint * (1.0 / albedo_and_mean.x - 1.0);
}

// The mean of Schlick's curve over the hemisphere.
float mean_fresnel(float F0)
{
  return F0 + (1.0 - F0) / 21.0;
}
