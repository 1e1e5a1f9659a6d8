pragma solidity >=0.8.4;
struct Point { int8 x; uint256 y; }
contract C {
    struct Shape { Point corner; bytes name; uint16[] sides; }
    Shape shape;
    Point public origin = Point({y: 2, x: -1});
    function f() public returns (Point memory) {
        Shape memory made = Shape(origin, "box", new uint16[](2));
        shape = made;
        Point storage corner = shape.corner;
        corner.y += shape.sides.length;
        delete made.corner;
        return corner;
    }
}
// ----
// f() -> -1, 4
