// Declarations that make clang judge GLSL about as Metal's compiler does. Nothing here runs.
// Operators and swizzles are clang's own. Its comparisons give int vectors, which stand for bvec.
#define GPU_METAL
typedef unsigned uint;
template<class T, int N> using V = T __attribute__((ext_vector_type(N)));
#define TYPES(N) \
  using vec##N = V<float, N>; using ivec##N = V<int, N>; using uvec##N = V<uint, N>; using bvec##N = V<int, N>;
TYPES(2) TYPES(3) TYPES(4)

// Constructors: compiler.py turns `vec3(` into `_make<vec3>(`. Metal wants one scalar, one vector of the
// same size, or exactly enough components, with vectors among them of the same element type.
template<class T> struct _of { using E = T; enum { n = 1, ok = __is_arithmetic(T) }; };
template<class T, int N> struct _of<V<T, N>> { using E = T; enum { n = N, ok = 1 }; };
template<bool, class T> struct _if {};
template<class T> struct _if<true, T> { using type = T; };
template<class E> constexpr int _count() { return 0; }
template<class E, class A, class... B> constexpr int _count()
{
  return (_of<A>::ok && (_of<A>::n == 1 || __is_same(typename _of<A>::E, E)) ? _of<A>::n : 99) + _count<E, B...>();
}
template<class T, class A> typename _if<_of<A>::ok && (_of<A>::n == 1 || +_of<A>::n == +_of<T>::n), T>::type _make(A);
template<class T, class A, class B, class... C>
typename _if<_count<typename _of<T>::E, A, B, C...>() == _of<T>::n, T>::type _make(A, B, C...);

template<int N> struct _mat { V<float, N> &operator[](int); const V<float, N> &operator[](int) const; };
#define MATRIX(N) using mat##N = _mat<N>; \
  mat##N operator*(mat##N, mat##N), operator+(mat##N, mat##N), operator-(mat##N, mat##N), operator-(mat##N), \
    operator*(mat##N, float), operator*(float, mat##N), transpose(mat##N), inverse(mat##N), _mat##N(float); \
  vec##N operator*(mat##N, vec##N), operator*(vec##N, mat##N); float determinant(mat##N);
MATRIX(2) MATRIX(3) MATRIX(4)
mat2 _mat2(vec2, vec2), _mat2(mat3), _mat2(mat4), _mat2(float, float, float, float);
mat3 _mat3(vec3, vec3, vec3), _mat3(mat2), _mat3(mat4), _mat3(float, float, float, float, float, float, float, float, float);
mat4 _mat4(vec4, vec4, vec4, vec4), _mat4(mat2), _mat4(mat3);

// Scalars widen to vectors by themselves. The half overloads make `max(x, 0)` ambiguous, as on Metal.
#define REAL(T) T abs(T), sign(T), floor(T), ceil(T), trunc(T), round(T), fract(T), sqrt(T), inversesqrt(T), \
  exp(T), exp2(T), log(T), log2(T), sin(T), cos(T), tan(T), asin(T), acos(T), atan(T), sinh(T), cosh(T), tanh(T), \
  dFdx(T), dFdy(T), fwidth(T), pow(T, T), min(T, T), max(T, T), step(T, T), clamp(T, T, T), mix(T, T, T), \
  smoothstep(T, T, T);
#define WHOLE(T) T abs(T), min(T, T), max(T, T), clamp(T, T, T);
#define VECTOR(N) REAL(vec##N) WHOLE(ivec##N) WHOLE(uvec##N) \
  float dot(vec##N, vec##N), length(vec##N), distance(vec##N, vec##N); bool any(bvec##N), all(bvec##N); \
  vec##N normalize(vec##N), reflect(vec##N, vec##N), refract(vec##N, vec##N, float), mod(vec##N, vec##N), \
    mod(vec##N, float), mix(vec##N, vec##N, float), mix(vec##N, vec##N, bvec##N), \
    faceforward(vec##N, vec##N, vec##N), uintBitsToFloat(uvec##N); uvec##N floatBitsToUint(vec##N);
REAL(float) REAL(_Float16) WHOLE(int) WHOLE(uint) VECTOR(2) VECTOR(3) VECTOR(4)
template<class T> T atan(T, T);
float radians(float), degrees(float), mod(float, float), distance(float, float), uintBitsToFloat(uint);
uint floatBitsToUint(float);
vec3 cross(vec3, vec3);
#define lessThan(a, b) ((a) < (b))
#define lessThanEqual(a, b) ((a) <= (b))
#define greaterThan(a, b) ((a) > (b))
#define greaterThanEqual(a, b) ((a) >= (b))
#define equal(a, b) ((a) == (b))
#define notEqual(a, b) ((a) != (b))

// Metal compiles with fast math, which may assume that there is no NaN and no infinity.
#define NOT_UNDER_FAST_MATH __attribute__((unavailable("fast math may drop this test; test before dividing")))
template<class T> bool isnan(T) NOT_UNDER_FAST_MATH;
template<class T> bool isinf(T) NOT_UNDER_FAST_MATH;

// A depth texture is a type of its own, so it cannot be passed as a sampler2D.
struct level { explicit level(float); };
#define SAMPLER(T) struct T {}; ivec2 textureSize(T, int); \
  vec4 _fetch(T, ivec2, int), texture(T, vec2), _sample(T, vec2, level);
SAMPLER(sampler2D) SAMPLER(depth2D)
#define texelFetch(picture, at, lod) ({ \
  static_assert(__builtin_constant_p(lod) ? (lod) == 0 : false, "texelFetch reads level 0 only; use textureLod"); \
  _fetch(picture, at, lod); })
// Older Blenders make this a macro that names Metal's type `level`, which a variable can hide.
#define textureLod(picture, at, lod) _sample(picture, at, level(float(lod)))

void _discard();
#define discard _discard()
// Metal's keywords cannot be names.
#pragma GCC poison kernel vertex fragment device constant thread threadgroup half
