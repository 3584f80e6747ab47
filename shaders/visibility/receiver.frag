// The point that a pixel shows.
#include "surface/point.glsl"
#include "visibility/points.glsl"
#ifdef CUTOUT
#include "surface/response.glsl"
#endif

void main()
{
  Point point = this_point();
#ifdef CUTOUT
  if (opacity_of(transmittance(material(point), point.view)) < 0.5) {
    discard;
  }
#endif
  out_color = packed_point(point.from_eye, point.normal);
}
