// The HSV and HSL colour models, and adjustments.

#include "nodes/math.glsl"

// (hue, smallest channel, largest channel)
vec3 node_color_extent(vec3 c)
{
  float low = min(c.r, min(c.g, c.b));
  float high = max(c.r, max(c.g, c.b));
  vec3 turns = node_math_divide(c.gbr - c.brg, vec3(high - low)) + vec3(0.0, 2.0, 4.0);
  float sixths = c.r == high ? turns.r : (c.g == high ? turns.g : turns.b);
  return vec3(fract(sixths / 6.0), low, high);
}

vec3 node_color_of_hue(float hue)
{
  return clamp(abs(6.0 * hue - vec3(3.0, 2.0, 4.0)) * vec3(1, -1, -1) + vec3(-1, 2, 2), 0.0, 1.0);
}

vec3 node_color_to_hsv(vec3 c)
{
  vec3 e = node_color_extent(c);
  float saturation = node_math_divide(e.z - e.y, e.z);
  return vec3(saturation == 0.0 ? 0.0 : e.x, saturation, e.z);
}

vec3 node_color_from_hsv(vec3 hsv)
{
  // Outside 0 to 1, Cycles runs through its last sixth of the wheel again and again.
  float hue = hsv.x < 0.0 || hsv.x > 1.0 ? (5.0 + fract(6.0 * hsv.x)) / 6.0 : hsv.x;
  return hsv.z * (1.0 + hsv.y * (node_color_of_hue(hue) - 1.0));
}

vec3 node_color_to_hsl(vec3 c)
{
  vec3 e = node_color_extent(c);
  float sum = e.y + e.z;
  return vec3(e.x, node_math_divide(e.z - e.y, min(sum, 2.0 - sum)), min(0.5 * sum, 1.0));
}

vec3 node_color_from_hsl(vec3 hsl)
{
  return hsl.z + (node_color_of_hue(hsl.x) - 0.5) * (1.0 - abs(2.0 * hsl.z - 1.0)) * hsl.y;
}

vec3 node_color_adjust(float hue, float saturation, float value, float factor, vec3 c)
{
  vec3 hsv = node_color_to_hsv(c);
  hsv = vec3(fract(hsv.x + hue + 0.5), clamp(hsv.y * saturation, 0.0, 1.0), hsv.z * value);
  return max(mix(c, node_color_from_hsv(hsv), factor), 0.0);
}

vec3 node_color_gamma(vec3 c, float exponent)
{
  return exponent == 0.0 ? vec3(1.0) : node_math_power(max(c, 0.0), vec3(exponent)) + min(c, 0.0);
}

// Krystek's fit of the Planckian locus in CIE 1960 (u, v), as Rec. 709 at a luminance of 1.
// Blue is negative in a red glow, which a wider working space can hold.
vec3 node_color_blackbody(float kelvin)
{
  float t = clamp(kelvin, 800.0, 12000.0);
  vec3 powers = vec3(1.0, t, t * t);
  float u = dot(powers, vec3(0.860117757, 1.54118254e-4, 1.28641212e-7)) /
            dot(powers, vec3(1.0, 8.42420235e-4, 7.08145163e-7));
  float v = dot(powers, vec3(0.317398726, 4.22806245e-5, 4.20481691e-8)) /
            dot(powers, vec3(1.0, -2.89741816e-5, 1.61456053e-7));
  vec3 xyz = vec3(1.5 * u / v, 1.0, (2.0 - 0.5 * u) / v - 5.0);
  return vec3(dot(xyz, vec3(3.24097, -1.53738, -0.49861)),
              dot(xyz, vec3(-0.96924, 1.87597, 0.04156)),
              dot(xyz, vec3(0.05563, -0.20398, 1.05697)));
}
