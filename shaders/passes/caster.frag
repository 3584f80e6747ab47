// A shadow caster that lets light through: it covers that share of every 2 x 2 texels.
#include "surface/point.glsl"
#include "surface/response.glsl"

void main()
{
  Point point = this_point();
  ivec2 cell = ivec2(gl_FragCoord.xy) & 1;
  float threshold = (float(2 * (cell.x ^ cell.y) + cell.y) + 0.5) / 4.0;
  if (opacity_of(transmittance(material(point), point.view)) < threshold) {
    discard;
  }
}
