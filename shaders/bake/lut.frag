// The twin of `ibl/lut.py`. A row of `nodes` holds an elevation's node and weight, then an
// azimuth's cosine and weight.
#include "bake/texel.glsl"
#include "lib/brdf.glsl"

void main()
{
  float NoV = texel_centre().x;
  float a = texel_centre().y * texel_centre().y;
  vec2 sum = vec2(0.0);
  for (int i = 0; i < int(push_count); i++) {
    vec2 azimuth = table_row(nodes, i).zw;
    float towards = sqrt(1.0 - NoV * NoV) * azimuth.x;
    float last_psi = atan(tan(atan(towards, NoV) / 2.0 + PI / 4.0), a);
    for (int j = 0; j < int(push_count); j++) {
      vec2 elevation = table_row(nodes, j).xy;
      float psi = last_psi * elevation.x;
      float tangent = a * tan(psi);
      float NoH = inversesqrt(1.0 + tangent * tangent);
      float slope = NoV + towards * tangent;
      float VoH = slope * NoH;
      float NoL = max(2.0 * VoH * NoH - NoV, 0.0);
      float du = sin(2.0 * psi) * last_psi * azimuth.y * elevation.y;
      float grazing = fifth_power(1.0 - VoH);
      sum += 4.0 * NoL * V_Schlick(NoV, NoL, a / 2.0) * slope * du * vec2(1.0 - grazing, grazing);
    }
  }
  out_color = vec4(sum, 0.0, 1.0);
}
