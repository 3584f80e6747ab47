// Stochastic transparency (Enderton et al., 2010): a caster covers its share of the texels. The
// depth seeds the choice, so that layers are independent of each other.
#include "surface/point.glsl"
#include "surface/response.glsl"

void main()
{
  uvec3 cell = uvec3(vec3(gl_FragCoord.xy, gl_FragCoord.z * 65535.0));
  uint bits = cell.x * 0x9e3779b1u + cell.y * 0x85ebca6bu + cell.z * 0xc2b2ae35u;
  bits = (bits ^ (bits >> 15u)) * 0x2c1b3c6du;
  bits = (bits ^ (bits >> 12u)) * 0x297a2d39u;
  Point point = this_point();
  if (opacity_of(transmittance(material(point), point.view)) < (float(bits >> 16u) + 0.5) / 65536.0) {
    discard;
  }
}
