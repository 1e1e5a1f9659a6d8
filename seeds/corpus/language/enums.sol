pragma solidity >=0.8.13;
enum Side { Left, Right }
contract C {
    enum State { Idle, Busy, Done }
    State public state;
    mapping(State => Side) sides;
    function next() public returns (State, Side) {
        state = State(uint8(state) + 1);
        sides[state] = type(Side).max;
        return (state, sides[type(State).min]);
    }
}
// ----
// next() -> 1, 0
