#include "visibility/ground.glsl"
#include "visibility/points.glsl"

void main()
{
  out_color = packed_point(ground_place(screen), vec3(0.0, 0.0, 1.0));
}
