// Eight clockwise triangles beside four quadrilaterals. Its groups are awkward on purpose: they
// overlap, and share tags and a name across dimensions; one has no name and one is interior.
DefineConstant[width = 3];
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {width, 0, 0};
Point(4) = {width, 2, 0}; Point(5) = {1, 2, 0}; Point(6) = {0, 2, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5};
Line(5) = {5, 6}; Line(6) = {6, 1}; Line(7) = {2, 5};
Curve Loop(1) = {-6, -5, -7, -1}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 3, 4, -7}; Plane Surface(2) = {2};
Transfinite Curve{1:7} = 3;
Transfinite Surface{1, 2};
Recombine Surface{2};

Physical Surface("left", 2) = {1};
Physical Surface("grès rouge", 1) = {2};
Physical Surface(7) = {1, 2};
Physical Curve("bottom", 1) = {1, -2};
Physical Curve("left", 3) = {6};
Physical Curve("seam", 2) = {7};
Physical Point("corner", 1) = {1};
