// A linked library works on the set that its storage reference names, and on no other.
pragma solidity >=0.4.21;

library AddressSet {
    struct Set {
        uint256 size;
        mapping(uint256 => address) members;
        mapping(address => uint256) place; // Counts from 1; 0 means absent.
    }

    function contains(Set storage set, address who) public view returns (bool) { return set.place[who] != 0; }
    function insert(Set storage set, address who) public returns (bool) {
        if (contains(set, who)) return false;
        set.size += 1;
        set.members[set.size] = who;
        set.place[who] = set.size;
        return true;
    }
    function remove(Set storage set, address who) public returns (bool) {
        if (!contains(set, who)) return false;
        address last = set.members[set.size];
        set.members[set.place[who]] = last;
        set.place[last] = set.place[who];
        delete set.members[set.size];
        delete set.place[who];
        set.size -= 1;
        return true;
    }
}

contract C {
    using AddressSet for AddressSet.Set;

    AddressSet.Set[2] sets;

    function insert(uint256 i, address who) public returns (bool) { return sets[i].insert(who); }
    function remove(uint256 i, address who) public returns (bool) { return sets[i].remove(who); }
    function contains(uint256 i, address who) public view returns (bool) { return sets[i].contains(who); }
    function sizeAndFirst(uint256 i) public view returns (uint256, address) { return (sets[i].size, sets[i].members[1]); }
}
// ----
// library: AddressSet
// insert(uint256,address): 1, 0xaa -> true
// insert(uint256,address): 1, 0xbb -> true
// insert(uint256,address): 1, 0xaa -> false
// contains(uint256,address): 1, 0xaa -> true
// contains(uint256,address): 0, 0xaa -> false
// sizeAndFirst(uint256): 1 -> 2, 0xaa
// remove(uint256,address): 1, 0xaa -> true
// remove(uint256,address): 1, 0xaa -> false
// sizeAndFirst(uint256): 1 -> 1, 0xbb
// remove(uint256,address): 1, 0xbb -> true
// storageEmpty -> 1
